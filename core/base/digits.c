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
    static const uint64_t fives[] = {1,
                                     5,
                                     25,
                                     125,
                                     625,
                                     3125,
                                     15625,
                                     78125,
                                     390625,
                                     1953125,
                                     9765625,
                                     48828125,
                                     244140625,
                                     1220703125,
                                     6103515625,
                                     30517578125,
                                     152587890625,
                                     762939453125,
                                     3814697265625,
                                     19073486328125,
                                     95367431640625,
                                     476837158203125,
                                     2384185791015625,
                                     11920928955078125,
                                     59604644775390625,
                                     298023223876953125,
                                     1490116119384765625,
                                     7450580596923828125};
    wide five = (wide)fives[power / 2] * fives[power - power / 2];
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
    /* Two short chains of division run side by side, where one long one would wait on itself. */
    uint32_t high = (uint32_t)(number / 100000000), low = (uint32_t)(number % 100000000);
    for (int i = 8; i; i--, high /= 10, low /= 10) {
        digits[i] = (char)('0' + high % 10);
        digits[i + 8] = (char)('0' + low % 10);
    }
    digits[0] = (char)('0' + high);
    int whole = exponent < -4 ? 1 : exponent + 1; /* digits before the point */
    while (count > whole && digits[count - 1] == '0')
        count--;
    if (value < 0)
        *end++ = '-';
    int before = whole < 1 ? 0 : whole;
    end = before ? mempcpy(end, digits, before) : mempcpy(end, "0.000", 2 - whole);
    if (before && count > before)
        *end++ = '.';
    end = mempcpy(end, digits + before, count - before);
    if (exponent < -4)
        end = mempcpy(
            end, (char[]){'e', '-', (char)('0' - exponent / 10), (char)('0' - exponent % 10)}, 4);
    *end = '\0';
    return (size_t)(end - out);
}
