"""The linear response of a uniform plasma, by integrating along its orbits in time.

It shares nothing with fhme, which steps moments, nor with fhme's check, which inverts Bessel sums.
"""

from typing import NamedTuple

import numpy as np


class Gaussian(NamedTuple):
    charge: float
    mass: float
    density: float  # negative for one that is taken away, as in a loss cone
    drift: np.ndarray
    covariance: np.ndarray
    ripple: float = 0  # its density is multiplied by 1 + ripple cos(k.x)


def crossing(vector):
    """The matrix of v -> v x vector."""
    return np.cross(np.eye(3), vector).T


def currents(part, k, field, t):
    """Its current after each time t: from its own ripple, and from a kick by each of E and B."""
    spin = crossing(part.charge / part.mass * field)
    rate = np.linalg.norm(part.charge / part.mass * field) or 1e-300
    angle, square = (rate * t)[:, None, None], spin @ spin / rate**2 if spin.any() else spin
    turn = np.eye(3) + np.sin(angle) * spin / rate + (1 - np.cos(angle)) * square
    path = angle * np.eye(3) + (1 - np.cos(angle)) * spin / rate + (angle - np.sin(angle)) * square
    xi = k @ path / rate
    spread = xi @ part.covariance
    weight = part.density * np.exp(-1j * xi @ part.drift - (spread * xi).sum(1) / 2)
    mean = part.drift - 1j * spread
    second = part.covariance + mean[:, :, None] * mean[:, None, :]
    kicks = np.zeros((len(t), 3, 6), complex)
    kicks[:, :, :3] = np.eye(3) - 1j * mean[:, :, None] * xi[:, None, :]
    for axis in range(3):
        push = crossing(np.eye(3)[axis])
        kicks[:, :, 3 + axis] = mean @ push.T - 1j * np.einsum("tja,ta->tj", second, xi @ push)
    own = part.charge * part.ripple / 2 * weight[:, None] * np.einsum("tij,tj->ti", turn, mean)
    return own, part.charge**2 / part.mass * weight[:, None, None] * (turn @ kicks)


def trapezoidal(parts, k, field, light_speed, start, t):
    h = t[1]
    own, kernel = (
        sum(terms) for terms in zip(*(currents(p, k, field, t) for p in parts), strict=True)
    )
    vacuum, sink = np.zeros((6, 6), complex), np.zeros((6, 3))
    sink[:3] = np.eye(3) if light_speed else np.outer(k, k) / (k @ k)
    if light_speed:
        vacuum[:3, 3:], vacuum[3:, :3] = -1j * light_speed**2 * crossing(k), 1j * crossing(k)
    # The rule is a convolution, which power series turn into a product. They are summed on a circle
    # small enough for any growth.
    size, fading = 3 * len(t), np.exp(-14 * t / t[-1])
    shift = fading[1] * np.exp(-2j * np.pi * np.arange(size) / size)[:, None, None]
    series = np.fft.fft(fading[:, None, None] * kernel, size, axis=0)
    known = np.fft.fft(fading[:, None] * own, size, axis=0) - h / 2 * series @ start
    rate = vacuum - h * sink @ (series - kernel[0] / 2)
    right = start - h / 2 * (vacuum @ start - sink @ own[0] + (1 + shift[:, 0]) * (known @ sink.T))
    fields = np.linalg.solve(
        (1 - shift) * np.eye(6) - h / 2 * (1 + shift) * rate, right[:, :, None]
    )
    return np.fft.ifft(fields[:, :, 0], axis=0)[: len(t)] / fading[:, None]


def response(parts, k, field, t_end, light_speed=0, magnetic=(0, 0, 0)):
    """Times, and the amplitudes of E and B in exp(i k.x). `magnetic` is B's own ripple."""
    charge = sum(part.charge * part.density * part.ripple / 2 for part in parts)
    start = np.concatenate([-1j * k * charge / (k @ k), np.array(magnetic) / 2])
    fastest = np.sqrt(sum(p.charge**2 * p.density / p.mass for p in parts) + light_speed**2 * k @ k)
    fastest += max(
        2 * np.sqrt(k @ p.covariance @ k) + abs(p.charge) / p.mass * np.linalg.norm(field)
        for p in parts
    )
    # The error of a phase must be small before Richardson's step can remove it.
    t = np.linspace(0, t_end, 2 ** int(np.log2(3 * (fastest * t_end) ** 1.5)) + 1)
    fine, coarse = (trapezoidal(parts, k, field, light_speed, start, x) for x in (t, t[::2]))
    return t[::2], (4 * fine[::2] - coarse) / 3
