"""Whether two ways of rendering sound alike. It shares no code with `verify`, so that each is a check on the other."""

import itertools

import numpy as np

TAKES_FOR_SPREAD, TAKES_TO_CONFIRM = 6, 3
PARTS, LEVEL_MARGIN = 4, 0.06  # Levels within 0.5 dB are alike.
LEAST_GAP = -40  # In decibels below the sound.


class Takes:
    """The renders of one way, each made when it is first asked for."""

    def __init__(self, render):
        self.render, self.made = render, []

    def first(self, count):
        while len(self.made) < count:
            self.made.append(self.render())
        return self.made[:count]


def decibels(share):
    return 20 * np.log10(max(share, 1e-20))


def level_of(*sounds):
    return max(1e-3, *(np.sqrt(np.mean(sound**2)) for sound in sounds))


def residual(a, b):
    return np.sqrt(np.mean((a - b) ** 2)) / level_of(a, b)


def band_levels(sound):
    """The RMS in each octave, channel and quarter of the length."""
    levels = []
    for part in np.array_split(sound, PARTS):
        power = np.abs(np.fft.rfft(part * np.hanning(len(part))[:, None], axis=0) / len(part)) ** 2 * 16 / 3
        edges = [0, *(2**octave for octave in range(4, int(np.log2(len(power))) + 1)), len(power)]
        levels += [np.sqrt(power[low:high].sum(axis=0)) for low, high in itertools.pairwise(edges)]
    return np.ravel(levels)


def gap_in_levels(ones, others):
    """What lies between all of one set and all of the other, where that is more than either spreads."""
    a, b = (np.array([band_levels(sound) for sound in sounds]) for sounds in (ones, others))
    gap = np.maximum(a.min(axis=0) - b.max(axis=0), b.min(axis=0) - a.max(axis=0))
    margin = np.max([1.5 * np.ptp(a, axis=0), 1.5 * np.ptp(b, axis=0), LEVEL_MARGIN * a.max(axis=0)], axis=0)
    return np.max(gap, where=gap > margin, initial=0) / level_of(ones[0], others[0])


def difference(usual, other, tolerance):
    """In decibels. None if it is within `tolerance`, or within the spread of a random plugin."""
    (a,), (b,) = usual.first(1), other.first(1)
    if a.shape != b.shape:
        return 0.0
    if (apart := decibels(residual(a, b))) <= tolerance:
        return None
    if all(decibels(residual(a, again)) <= tolerance for again in usual.first(3)):
        return apart
    for count in range(1, TAKES_TO_CONFIRM + 1):
        if (gap := decibels(gap_in_levels(usual.first(TAKES_FOR_SPREAD + count), other.first(count)))) <= LEAST_GAP:
            return None
    return gap


def is_only_phase(usual, other, rolled):
    """Whether they differ as the takes of `rolled` do, whose pre-rolls are all long, and all different."""
    (a,), (b,) = usual.first(1), other.first(1)
    for count in (3, TAKES_FOR_SPREAD, 2 * TAKES_FOR_SPREAD):
        first, *more = takes = rolled.first(count)
        spread = max(residual(first, take) for take in more)
        if a.shape != b.shape or spread == 0:
            return False
        if residual(a, b) <= 2 * spread and all(decibels(gap_in_levels(takes, [x])) <= LEAST_GAP for x in (a, b)):
            return True
    return False
