"""The compute engine: links, the quark matrix and trajectories, with NumPy arrays as fields.

Each function imports NumPy for itself, so that the command starts without it.
"""

from __future__ import annotations

import math
import numbers
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

from fugacity import _core
from fugacity._core import InputError
from fugacity._options import option_text, option_texts

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import ArrayLike, NDArray

_LINK_AXES = "U[t, z, y, x, mu, row, column]"
_SOLVER_SETTINGS = ("solver", "max_iterations")
_TRACE_SETTINGS = ("noise_rest", "dilution_rest", "tol", "no_densities", *_SOLVER_SETTINGS)
_QUARK_SETTINGS = (
    *("quark_stout_steps", "quark_stout_rho", "quark_stout_directions"),
    *("anisotropy", "quark_speed", "csw_space", "csw_time"),
)
_TRAJECTORY_SETTINGS = (
    *("csw", "imaginary_mu", "gauge_action", "length", "line_speed", "integrator", "gauge_integrator", "gauge_steps"),
    *("hasenbusch", "time_scales", "force_tol", "action_tol", *_SOLVER_SETTINGS, "c1", "tadpole", *_QUARK_SETTINGS),
)
# The solver squares the entries of a field and of its residual. Within this factor of 1, the squares are doubles.
_WIDEST_SCALE = 1e100


def _assignments(further: Mapping[str, object], known: Sequence[str], **named: object) -> dict[str, bytes]:
    """The settings as the library reads them. None stands for the default."""
    for name in further:
        if name not in known:
            raise InputError(f"this call has no setting '{name}'; it takes {', '.join([*named, *known])}")
    return {name.replace("_", "-"): text for name, text in option_texts({**named, **further}).items()}


def _numbers(value: ArrayLike, name: str) -> NDArray[Any]:
    import numpy as np

    try:
        array = np.asarray(value)
    except ValueError as error:
        raise InputError(f"{name} must be an array of numbers: {error}") from None
    if array.dtype.kind not in "iufc" or np.ma.is_masked(value):
        raise InputError(f"{name} must be an array of numbers, none of which is masked, but has the type {array.dtype}")
    return array


def _finite_complex(array: NDArray[Any], name: str) -> NDArray[np.complex128]:
    """The array as the engine reads it. It is copied only if its type or its order in memory is another."""
    import numpy as np

    result: NDArray[np.complex128] = np.require(array, np.complex128, ["C_CONTIGUOUS", "ALIGNED"])
    finite = np.isfinite(result)
    if not finite.all():
        first = [int(index) for index in np.unravel_index(finite.argmin(), finite.shape)]
        raise InputError(f"{name} must be finite, but has {result[tuple(first)]} at {first}")
    return result


def gamma_matrices() -> NDArray[np.complex128]:
    """The engine's chiral basis as gamma[mu, row, column]: mu = 0, 1, 2, 3 are x, y, z, t, and gamma[4] is gamma_5."""
    import numpy as np

    sigmas = np.array([[[0, 1j], [1j, 0]], [[0, 1], [-1, 0]], [[1j, 0], [0, -1j]], [[1, 0], [0, 1]]])
    gamma = np.zeros((5, 4, 4), np.complex128)
    gamma[:4, :2, 2:] = sigmas
    gamma[:4, 2:, :2] = sigmas.conj().swapaxes(1, 2)
    gamma[4] = np.diag([1, 1, -1, -1])
    return gamma


class Trajectory(NamedTuple):
    """The change of the energy along a trajectory, and the verdict of the Metropolis test."""

    delta_h: float
    accepted: bool


@dataclass(frozen=True, eq=False)
class Tier:
    """One set of independent noise replicas, which estimates an additive part of every D_n."""

    dilution: str
    terms: str
    """The part: all, first-order, higher-orders, one-solve or multi-solve."""
    exact: bool
    """Whether the one replica is free of noise, so that it may be multiplied by itself."""
    replicas: NDArray[np.float64] = field(repr=False)
    """[replica, n - 1]"""
    densities: NDArray[np.float64] | None = field(repr=False)
    """[replica, n - 1, z, y, x], or None with `no_densities`."""


@dataclass(frozen=True, eq=False)
class Traces:
    """Im D_1, D_2, Im D_3, ... of two flavours. Each is the sum over the tiers of the mean over their replicas."""

    values: NDArray[np.float64]
    """[n - 1]"""
    errors: NDArray[np.float64]
    """The errors from the noise, which are NaN where a noisy tier has only one replica."""
    densities: NDArray[np.float64] | None = field(repr=False)
    """[n - 1, z, y, x], or None with `no_densities`."""
    tiers: tuple[Tier, ...]


def _tier(tier: _core.Tier, space: tuple[int, ...]) -> Tier:
    import numpy as np

    replicas = np.array(tier.replicas)
    stored = tier.densities()
    densities = np.zeros((*replicas.shape, *space)) if stored else None
    if densities is not None:
        # The library leaves out the orders at which a tier's part vanishes.
        kept = np.frombuffer(b"".join(stored), np.float32).reshape(len(replicas), -1, *space)
        densities[:, tier.lowest_order - 1 :][:, : kept.shape[1]] = kept
    return Tier(tier.dilution, tier.terms, tier.exact, replicas, densities)


class Engine:
    """One gauge field on the CPU or on one GPU.

    `links` is an array U[t, z, y, x, mu, row, column], which is copied. A lattice in its place, such as "8x8x8x4" or
    (8, 8, 8, 4) in the order x, y, z, t, gives unit links. `backend` is "auto", "cpu" or "cuda". By default the engine
    takes the first GPU, or else all cores.
    """

    def __init__(
        self, links: ArrayLike, *, backend: str = "auto", gpu: int | None = None, threads: int | None = None
    ) -> None:
        array = None if isinstance(links, str) else _numbers(links, "`links`")
        device = option_texts({"backend": backend, "gpus": gpu, "threads": threads})
        if array is None or array.shape == (4,):
            self._engine = _core.Engine(option_text(links, "x"), device)
        elif array.shape[4:] == (4, 3, 3):
            self._engine = _core.Engine(option_text(array.shape[3::-1], "x"), device)
            self.load(array)
        else:
            raise InputError(f"`links` must be {_LINK_AXES} or four extents, but has the shape {array.shape}")

    def __repr__(self) -> str:
        return f"<Engine for {option_text(self.lattice, 'x')} on {self.device}>"

    @property
    def lattice(self) -> tuple[int, int, int, int]:
        """The extents in the order x, y, z, t, as the commands take them."""
        return self._engine.lattice()

    @property
    def shape(self) -> tuple[int, ...]:
        """The extents in the order t, z, y, x, as arrays have them."""
        return self.lattice[::-1]

    @property
    def device(self) -> str:
        """A description of the device, such as "CPU (avx2, 2 threads)"."""
        return self._engine.device()

    @property
    def links(self) -> NDArray[np.complex128]:
        """A copy of the links. It is read-only, since only `load` can change those of the engine."""
        import numpy as np

        links = np.empty((*self.shape, 4, 3, 3), np.complex128)
        self._engine.store(links)
        links.flags.writeable = False
        return links

    def load(self, links: ArrayLike) -> None:
        """Replace the links. Those that were rounded to single precision are projected on SU(3)."""
        array, shape = _numbers(links, "`links`"), (*self.shape, 4, 3, 3)
        if array.shape != shape:
            raise InputError(f"`links` must be {_LINK_AXES} with the shape {shape}, but has the shape {array.shape}")
        self._engine.load(_finite_complex(array, "`links`"))

    @property
    def plaquette(self) -> float:
        """The mean of Re tr / 3 over all plaquettes."""
        return self._engine.loops()[0]

    @property
    def plaquette_space(self) -> float:
        """The mean of Re tr / 3 over the plaquettes within the time slices."""
        return self._engine.loops()[3]

    @property
    def plaquette_time(self) -> float:
        """The mean of Re tr / 3 over the plaquettes that extend in time."""
        return self._engine.loops()[4]

    @property
    def rectangle(self) -> float:
        """The mean of Re tr / 3 over all 1 x 2 rectangles."""
        return self._engine.loops()[1]

    @property
    def polyakov_loop(self) -> complex:
        """The mean of tr / 3 over all Polyakov lines."""
        return self._engine.loops()[2]

    def quarks(
        self,
        *,
        kappa: float,
        csw: float | None = None,
        beta: float | None = None,
        imaginary_mu: float = 0,
        **settings: object,
    ) -> Quarks:
        """The quark matrix on the present links. It can be used until the next `load` or `trajectory`.

        Without `csw`, `beta` gives the clover coefficient of the Iwasaki action. `imaginary_mu` is the theta of
        mu_q / T = i theta. The settings are those of `measure` for stout links and for anisotropic quarks.
        """
        given = _assignments(settings, _QUARK_SETTINGS, kappa=kappa, csw=csw, beta=beta, imaginary_mu=imaginary_mu)
        return Quarks(_core.Quarks(self._engine, given), self.shape)

    def trajectory(
        self, *, beta: float, kappa: float, steps: int, seed: int | None = None, **settings: object
    ) -> Trajectory:
        """Update the links by one trajectory of hybrid Monte Carlo, with two flavours, or without quarks at kappa = 0.

        Every call draws new random numbers. The settings are those of `generate` for the action and the integration.
        """
        given = _assignments(settings, _TRAJECTORY_SETTINGS, beta=beta, kappa=kappa, steps=steps, seed=seed)
        return Trajectory(*self._engine.trajectory(given))


class Quarks:
    """The clover-Wilson matrix M, as `Engine.quarks` makes it. It keeps its engine alive.

    A quark field is an array psi[t, z, y, x, spin, colour]. Further axes in front make a batch of fields.
    """

    def __init__(self, quarks: _core.Quarks, sites: tuple[int, ...]) -> None:
        self._quarks = quarks
        self._sites = sites

    def __repr__(self) -> str:
        return f"<Quarks with kappa={self.kappa}, csw={self.csw}, imaginary_mu={self.imaginary_mu}>"

    @property
    def kappa(self) -> float:
        """The hopping parameter K."""
        return self._quarks.action()[0]

    @property
    def csw(self) -> float:
        """The clover coefficient, as it was given or as it follows from beta. With an anisotropy it is c_R."""
        return self._quarks.action()[1]

    @property
    def imaginary_mu(self) -> float:
        """The theta of mu_q / T = i theta."""
        return self._quarks.action()[2]

    @property
    def shape(self) -> tuple[int, ...]:
        """The shape of one quark field."""
        return (*self._sites, 4, 3)

    def _fields(self, value: ArrayLike, name: str) -> NDArray[np.complex128]:
        array = _numbers(value, name)
        if array.shape[-6:] != self.shape:
            raise InputError(
                f"{name} must be psi[..., t, z, y, x, spin, colour] with a shape that ends in {self.shape}, "
                f"but has the shape {array.shape}"
            )
        fields = _finite_complex(array, name)
        for parts in fields.reshape(-1, math.prod(self.shape)).view(float):
            largest = max(parts.max(), -parts.min())
            if largest != 0 and not 1 / _WIDEST_SCALE <= largest <= _WIDEST_SCALE:
                raise InputError(f"{name} has a field whose largest entry is {largest:.1e}; scale it nearer to 1")
        return fields

    def apply(self, psi: ArrayLike) -> NDArray[np.complex128]:
        """M psi for each field, in double precision."""
        import numpy as np

        fields = self._fields(psi, "`psi`")
        results = np.empty(fields.shape, np.complex128)
        self._quarks.apply(fields, results)
        return results

    def solve(self, b: ArrayLike, *, tol: float | None = None, **settings: object) -> NDArray[np.complex128]:
        """The x with |b - M x| <= tol |b| for each field b. The default tolerance is 1e-10.

        The settings are `solver` and `max_iterations`. A solve that does not converge raises ComputationError.
        """
        import numpy as np

        fields = self._fields(b, "`b`")
        results = np.empty(fields.shape, np.complex128)
        self._quarks.solve(fields, results, _assignments(settings, _SOLVER_SETTINGS, tol=tol))
        return results

    def traces(
        self,
        *,
        order: int | None = None,
        noise: int | None = None,
        dilution: str | None = None,
        seed: int | None = None,
        noise_id: int | None = None,
        **settings: object,
    ) -> Traces:
        """The D_n up to this order and their densities, with the settings and the defaults of `measure`.

        The noise follows from `seed` and `noise_id`. The latter is by default a hash of the links, so that different
        fields have independent noise.
        """
        import numpy as np

        if noise_id is not None and not (isinstance(noise_id, numbers.Integral) and 0 <= noise_id < 2**64):
            raise InputError(f"`noise_id` must be a whole number from 0 to 2**64 - 1, but is {noise_id!r}")
        given = _assignments(settings, _TRACE_SETTINGS, order=order, noise=noise, dilution=dilution, seed=seed)
        means, stored = self._quarks.traces(given, noise_id)
        tiers = tuple(_tier(tier, self._sites[1:]) for tier in stored)
        parts = [tier.densities.mean(axis=0) for tier in tiers if tier.densities is not None]
        values, errors = np.array(means, dtype=float).T
        return Traces(values, errors, np.sum(parts, axis=0) if parts else None, tiers)
