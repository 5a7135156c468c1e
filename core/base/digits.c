#include "base/digits.h"

#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

enum { DIGITS = 17 };

#ifdef __SIZEOF_INT128__
__extension__ typedef unsigned __int128 wide;

/* fraction 2^binary 10^power, rounded half to even. It is exact, as 5^54 fits 128 bits. */
static uint64_t scaled(double fraction, int binary, int power)
{
    wide five = 1, square = 5;
    for (int rest = power; rest; rest /= 2, square *= square)
        five *= rest % 2 ? square : 1;
    int spare =
        five >> 64 ? __builtin_clzll((uint64_t)(five >> 64)) : 64 + __builtin_clzll((uint64_t)five);
    five <<= spare;
    wide mantissa = (uint64_t)(fraction * 0x1p64), low = mantissa * (uint64_t)five,
         high = mantissa * (uint64_t)(five >> 64) + (low >> 64);
    int shift = spare - binary - power;
    uint64_t whole = (uint64_t)(high >> shift);
    wide rest = high << (128 - shift) | ((uint64_t)low != 0), half = (wide)1 << 127;
    return whole + (rest > half || (rest == half && whole % 2));
}

/* The leading digits of a positive value, and the power of ten of the first; or 0. */
static uint64_t leading_digits(double value, int *exponent)
{
    if (!(value > 1e-37 && value < 1e15))
        return 0;
    int binary;
    double fraction = frexp(value, &binary);
    *exponent = (int)floor((binary - 1) * (M_LN2 / M_LN10));
    uint64_t digits = scaled(fraction, binary, DIGITS - 1 - *exponent);
    return digits < 100000000000000000 ? digits
                                       : scaled(fraction, binary, DIGITS - 1 - ++*exponent);
}
#else
#define leading_digits(value, exponent) 0
#endif

size_t digits_write(double value, char *out)
{
    int exponent = 0, count = DIGITS;
    uint64_t number = leading_digits(fabs(value), &exponent);
    if (!number && (value != 0 || signbit(value)))
        return (size_t)snprintf(out, DIGITS_ROOM, "%.17g", value);
    char digits[DIGITS], *end = out;
    for (int i = DIGITS; i--; number /= 10)
        digits[i] = (char)('0' + number % 10);
    int whole = exponent < -4 ? 1 : exponent + 1; /* digits before the point */
    while (count > whole && digits[count - 1] == '0')
        count--;
    if (value < 0)
        *end++ = '-';
    if (whole < 1)
        end = mempcpy(end, "0.000", 2 - whole);
    for (int i = 0; i < count; i++) {
        if (i && i == whole)
            *end++ = '.';
        *end++ = digits[i];
    }
    if (exponent < -4)
        end = mempcpy(
            end, (char[]){'e', '-', (char)('0' - exponent / 10), (char)('0' - exponent % 10)}, 4);
    *end = '\0';
    return (size_t)(end - out);
}
