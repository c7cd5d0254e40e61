"""Prints data/reference/densities.json: the densities d_n(x) of one rough field, from a dense quark matrix.

It shares no code with fugacity. The whole chemical potential lies on the links from t = 0 to t = 1, where the program
spreads it over all time links, and the forward and backward hops are both computed, where the program takes one twice.
"""

import json
import math
from pathlib import Path

import numpy as np

DATA = Path(__file__).resolve().parents[3] / "data"
SIDE, ORDER, FLAVOURS = 4, 8, 2
PAULI = [np.array(m) for m in ([[0, 1], [1, 0]], [[0, -1j], [1j, 0]], [[1, 0], [0, -1]])]
GAMMA = [np.kron(PAULI[1], s) for s in PAULI] + [np.kron(PAULI[0], np.eye(2))]
SITES = np.arange(SIDE**4).reshape((SIDE,) * 4)  # [t, z, y, x]


def shifted(field, mu, steps):
    """The field at x + steps * mu."""
    return np.roll(field, -steps, 3 - mu)


def dagger(matrices):
    return matrices.conj().swapaxes(-1, -2)


def loop(links, path):
    """The product along a path of (direction, sign), from every site."""
    product = np.broadcast_to(np.eye(3), links[0].shape)
    for mu, sign in reversed(path):
        product = links[mu] @ shifted(product, mu, 1) if sign > 0 else shifted(dagger(links[mu]) @ product, mu, -1)
    return product


def blocks(rows, columns, spin, colour):
    """The matrix with spin x colour[site] at (rows[site], columns[site])."""
    matrix = np.zeros((SIDE**4, 12, SIDE**4, 12), complex)
    matrix[rows.ravel(), :, columns.ravel(), :] = np.einsum("ab,sij->saibj", spin, colour.reshape(-1, 3, 3)).reshape(-1, 12, 12)
    return matrix.reshape(12 * SIDE**4, -1)


def hops(links, mu, kappa, where=slice(None)):
    here, there, link = SITES[where], shifted(SITES, mu, 1)[where], links[mu][where]
    return (
        blocks(here, there, -kappa * (np.eye(4) - GAMMA[mu]), link),
        blocks(there, here, -kappa * (np.eye(4) + GAMMA[mu]), dagger(link)),
    )


def densities(entry):
    raw = (DATA / entry["file"]).read_bytes().split(b"END_HEADER\n")[1]
    links = np.moveaxis(np.frombuffer(raw, ">c16").reshape((SIDE,) * 4 + (4, 3, 3)), 4, 0).astype(complex)
    kappa = entry["kappa"]
    matrix = np.eye(12 * SIDE**4, dtype=complex)
    for mu in range(4):
        for nu in range(mu):
            square = [(mu, 1), (nu, 1), (mu, -1), (nu, -1)]
            leaves = sum(loop(links, square[k:] + square[:k]) for k in range(4))
            sigma = 1j * GAMMA[mu] @ GAMMA[nu]
            matrix += blocks(SITES, SITES, -kappa * entry["csw"] * sigma, (leaves - dagger(leaves)) / 8j)
    links[3][-1] *= -np.exp(1j * entry["imaginary_mu"])
    for mu in range(4):
        matrix += sum(hops(links, mu, kappa))

    # The series of M^-1 on the slices 0 and 1, in N_t mu.
    near = slice(0, 24 * SIDE**3)
    forward, backward = (hop[near, near] for hop in hops(links, 3, kappa, slice(0, 1)))
    derivative = [(forward + (-1) ** j * backward) for j in range(2)]
    inverse = [np.linalg.inv(matrix)[near, near]]
    hopped = []
    rows = []
    for k in range(ORDER):
        if k > 0:
            inverse.append(-inverse[0] @ sum(hopped[k - j][j % 2] / math.factorial(j) for j in range(1, k + 1)))
        hopped.append([hop @ inverse[k] for hop in derivative])
        series = sum(np.diag(hopped[k - j][(j + 1) % 2]) / math.factorial(j) for j in range(k + 1))
        by_site = FLAVOURS * SIDE ** (k + 1) * math.factorial(k) * series.reshape(2, SIDE**3, 12).sum((0, 2))
        rows.append(by_site.imag if k % 2 == 0 else by_site.real)
    np.testing.assert_allclose(np.sum(rows, 1), entry["D"], rtol=1e-7)
    return [[float(f"{value:.10g}") for value in row] for row in rows]


if __name__ == "__main__":
    field = json.loads((DATA / "reference/extensions.json").read_text())["quarks"][1]
    print(json.dumps({key: field[key] for key in ("file", "kappa", "csw", "imaginary_mu")} | {"d": densities(field)}))
