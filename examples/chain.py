"""Continues a Markov chain from a shipped field, and prints an observable of its own after each trajectory."""

import numpy as np

import fugacity

BETA, KAPPA = 2.4, 0.12

engine = fugacity.Engine(fugacity.read_gauge_field(fugacity.data_directory() / "reference/rough_4x4x4x4.nersc"))
print("dH accepted plaquette d1(x)d1(x+z)")
for _ in range(3):
    delta_h, accepted = engine.trajectory(beta=BETA, kappa=KAPPA, steps=12)
    density = engine.quarks(kappa=KAPPA, beta=BETA).traces(order=1, dilution="probe2", noise=2).tiers[0].densities
    assert density is not None
    # A product is unbiased only if its factors come from different replicas. The array holds Im d_1, hence the sign.
    neighbours = -np.mean(density[0, 0] * np.roll(density[1, 0], -1, axis=0))
    print(f"{delta_h:.4f} {accepted} {engine.plaquette:.6f} {neighbours:.3e}")
