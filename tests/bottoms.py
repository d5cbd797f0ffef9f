"""Raw returns from water, and from dry things that pulses pass through. user_data holds the true class."""

import numpy as np
from scenes import joined, noise, points, scatter

NOISE = 7


def pulses(x, y, layers, numbered=True):
    """Each layer is its heights, its true class and the pulses that return from it."""
    z = np.array([np.where(np.broadcast_to(hit, x.shape), height, np.nan) for height, _, hit in layers])
    numbers = np.argsort(np.argsort(-z, axis=0), axis=0) + 1
    total = np.isfinite(z).sum(axis=0)
    clouds = []
    for height, number, (_, code, _) in zip(z, numbers, layers):
        count = {"return_number": number, "number_of_returns": total} if numbered else {}
        clouds.append(points(x, y, height, 1, np.isfinite(height), user_data=code, **count))
    return joined(*clouds)


def coast(
    strays=(0, 0, 0), numbered=True, surface=0.8, bed=1.0, waves=0.03, rough=0.04, column=0.3, size=(160, 40)
):
    """A beach, and a bed that fades from sight at 5 m. `strays` are so many noise returns a pulse, between
    two heights over the bed. `surface`, `bed` and `column` are the shares of pulses that return from each."""
    x, y = scatter(*size, 4)
    rng, depth = (
        np.random.default_rng(2),
        8 * (x / size[0] - 0.12) + 0.3 * np.sin(y / 5) * (x > 0.2 * size[0]),
    )

    def some(share):
        return rng.random(len(x)) < share

    in_column = 0.2 + rng.exponential(0.9, len(x))
    layers = [
        (rng.normal(0, waves, len(x)), 41, (depth > 0.15) & some(surface)),
        (-in_column, 45, (in_column < depth - 0.15) & some(column)),
        (
            rng.normal(0, rough, len(x)) - depth,
            np.where(depth > 0, 40, 2),
            (depth < 5) & some(np.where(depth > 0, bed, 1)),
        ),
    ]
    count, low, high = strays
    layers += [(rng.uniform(low, high, len(x)) - depth, NOISE, some(count / 6)) for _ in range(6)]
    return pulses(x, y, layers, numbered)


def turbid(waves, numbered):
    """The bed is lost at 1.5 m, 70 m out, but still cuts the dense column off, which then makes a slab."""
    x, y = scatter(130, 40, 4)
    rng, depth = np.random.default_rng(1), 0.03 * (x - 20)
    in_column, lots = 0.2 + rng.exponential(0.4, len(x)), rng.random((3, len(x)))
    layers = [
        (rng.normal(0, waves, len(x)), 41, (depth > 0.15) & (lots[0] < 0.8)),
        (-in_column, 45, (in_column < depth - 0.15) & (lots[1] < 0.8)),
        (rng.normal(0, 0.05, len(x)) - depth, np.where(depth > 0, 40, 2), lots[2] < (1.5 - depth) / 0.45),
    ]
    return pulses(x, y, layers, numbered)


def track(noise, strength=1.0, swell=0.15, numbered=True, is_dry=False):
    """A shot every 0.7 m for 3 km, from a beach over a reef. `noise` is in photons a shot."""
    rng, along = np.random.default_rng(5), np.arange(0, 3000, 0.7)
    out = along / 3000 - 0.1
    depth = np.where(out > 0, 20 * out, 30 * out) + out.clip(0, 0.15) * 4 * np.sin(along / 45)
    depth = np.full(len(along), -2.0) if is_dry else depth
    waves = swell * sum(np.sin(along / length) for length in (2.3, 4.1, 7)) / 1.22 * depth.clip(0.3, 1)
    is_wet, layers = depth > 0, []
    for rate, middle, spread, code in (
        (2 * strength * is_wet, waves, 0.1, 41),
        (strength * np.where(is_wet, 1.2 * np.exp(-0.12 * depth), 2), -depth, 0.15, np.where(is_wet, 40, 2)),
    ):
        counts = rng.poisson(rate)
        layers += [(rng.normal(middle, spread), code, counts > n) for n in range(5)]
    layers += [
        (rng.uniform(-40, 20, len(along)), NOISE, rng.random(len(along)) < noise / 5) for _ in range(5)
    ]
    return pulses(along, 3 + 0.1 * along, layers, numbered)


def cover(kind, numbered=True, slope=0.0):
    """Dry land, 100 m square."""
    x, y = scatter(100, 100, 4)
    rng, ground = np.random.default_rng(3), slope * (x + 10 * np.sin(y / 15)) + noise(x)
    inland = np.maximum(abs(x - 50), abs(y - 50))

    def some(share):
        return rng.random(len(x)) < share

    def over(height, spread):
        return ground + height + rng.normal(0, spread, len(x))

    crowns = [(over(14 + 3 * np.sin(x / 2) * np.sin(y / 3), 2), 1, some(0.6)) for _ in range(2)]
    layers = {
        "crop": [(over(1.2, 0.05), 1, (inland < 42) & some(0.9))],
        "hedged crop": [(over(1.2, 0.05), 1, inland < 42), (over(3, 0.08), 1, inland >= 42)],
        "endless crop": [(over(0.9, 0.06), 1, some(0.8))],
        "glasshouse": [
            (4 + 100 * slope + noise(x), 1, (inland < 35) & some(0.5)),
            (over(0.8, 0.1), 1, inland < 33),
        ],
        "understorey": [(over(1.0, 0.06), 1, some(0.6)), *crowns],
        "patchy understorey": [
            (over(1.0, 0.08), 1, some(0.3 + 0.25 * np.sin(x / 7) * np.sin(y / 8))),
            *crowns,
        ],
        "plantation": [(over(12, 0.12), 1, inland < 44), (over(6, 2), 1, (inland < 44) & some(0.4))],
        "scrub": [(over(0.3, 0.2), 1, some(0.7))],
        "noise": [(ground + rng.uniform(-15, 10, len(x)), NOISE, some(0.5)) for _ in range(6)],
    }[kind]
    return pulses(x, y, [*layers, (ground, 2, some(0.7))], numbered)


def rapids(length=300, is_shaded=False):
    """A winding river that falls 2.5%, with pools and riffles, and too deep to see in the largest pool."""
    x, y = scatter(length, 70, 3)
    rng, across = np.random.default_rng(4), abs(y - 35 - 14 * np.sin(x / 30)) / 12
    level = 20 - 0.025 * x + 0.25 * np.sin(x / 11)
    depth = np.where(across < 1, (1.2 + 0.7 * np.sin(x / 11 + 1.5)) * (1 - across**2), 4 * (1 - across))
    depth += 3 * np.exp(-(((x - 130) / 15) ** 2)) * (1 - across**2).clip(0)
    in_column = 0.2 + rng.exponential(0.9, len(x))
    return pulses(
        x,
        y,
        [
            (level + noise(x, 0.04), 41, (depth > 0.15) & (rng.random(len(x)) < 0.6)),
            (level - in_column, 45, (in_column < depth - 0.15) & (rng.random(len(x)) < 0.3)),
            (level - depth + noise(x, 0.04, 5), np.where(depth > 0, 40, 2), depth < 3),
            (level + 15 + noise(x, 2, 6), 1, is_shaded & (rng.random(len(x)) < 0.6)),
        ],
    )
