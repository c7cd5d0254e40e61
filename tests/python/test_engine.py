"""The engine against identities, a quark matrix in NumPy, stored references and the command."""

import gc
import json
import os
import re
import runpy
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from itertools import combinations
from pathlib import Path

import h5py
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import fugacity
from fugacity import ComputationError, InputError

pytestmark = pytest.mark.filterwarnings("error")

ROOT = Path(__file__).parents[2]
DATA = fugacity.data_directory()
FIELD = DATA / "reference/rough_4x4x4x6.nersc"
SMALL_FIELD = DATA / "reference/rough_4x4x4x4.nersc"
LINKS = fugacity.read_gauge_field(FIELD)
SMALL_LINKS = fugacity.read_gauge_field(SMALL_FIELD)
GAMMA = fugacity.gamma_matrices()
ACTION = {"kappa": 0.12, "csw": 1.5}
HMC = {"beta": 2.4, "kappa": 0.12}
CHEAP = {"order": 2, "dilution": "probe1", "noise": 2}


def cpu_engine(links=LINKS, threads=1):
    return fugacity.Engine(links, backend="cpu", threads=threads)


def gaussian(*shape, seed=0):
    return np.random.default_rng(seed).normal(size=(*shape, 2)) @ [1, 1j]


def random_su3(*shape):
    unitary = np.linalg.qr(gaussian(*shape, 3, 3, seed=1)).Q
    return unitary / np.linalg.det(unitary)[..., None, None] ** (1 / 3)


def dagger(matrices):
    return matrices.conj().swapaxes(-1, -2)


def shifted(field, mu, step):
    """The field at x + step mu."""
    return np.roll(field, -step, axis=3 - mu)


def times(spin, colour, psi):
    return spin @ psi @ colour.swapaxes(-1, -2)


def matrix_of_the_manual(links, psi, kappa, csw, imaginary_mu):
    def loop(*path):
        product = np.eye(3)
        for mu, step in reversed(path):
            link = links[..., mu, :, :]
            ahead = shifted(np.broadcast_to(product, link.shape), mu, step)
            product = (link if step > 0 else dagger(shifted(link, mu, -1))) @ ahead
        return product

    hops = links.copy()
    hops[-1, ..., 3, :, :] *= -np.exp(1j * imaginary_mu)
    result = psi.copy()
    for mu in range(4):
        hop = hops[..., mu, :, :]
        result -= kappa * times(np.eye(4) - GAMMA[mu], hop, shifted(psi, mu, 1))
        result -= kappa * shifted(times(np.eye(4) + GAMMA[mu], dagger(hop), psi), mu, -1)
    for mu, nu in combinations(range(4), 2):
        path = [(mu, 1), (nu, 1), (mu, -1), (nu, -1)]
        leaves = sum(loop(*path[start:], *path[:start]) for start in range(4))
        sigma = 0.5j * (GAMMA[mu] @ GAMMA[nu] - GAMMA[nu] @ GAMMA[mu])
        result -= csw * kappa * times(sigma, (leaves - dagger(leaves)) / 8j, psi)
    return result


def measure(field, output, *options):
    """The file that the command writes."""
    name = os.environ.get("FUGACITY_PROGRAM", "fugacity")
    words = ["measure", field, "-o", output, "--kappa", ACTION["kappa"], "--csw", ACTION["csw"], *options]
    subprocess.run([name, *map(str, words), "--backend", "cpu", "--threads", "1"], check=True, capture_output=True)
    return h5py.File(next(output.rglob("*.h5")))


@pytest.fixture
def engine():
    return cpu_engine()


@pytest.fixture
def quarks(engine):
    return engine.quarks(**ACTION)


def test_links_come_back_bit_for_bit_and_as_a_copy():
    links = LINKS.copy()
    engine = cpu_engine(links)
    links[...] = 0
    assert_array_equal(engine.links, LINKS)
    with pytest.raises(ValueError, match="read-only"):
        engine.links[0] = 0


def test_a_lattice_gives_unit_links():
    for lattice in ("4x6x8x10", (4, 6, 8, 10), np.array([4, 6, 8, 10])):
        engine = cpu_engine(lattice)
        assert (engine.lattice, engine.shape) == ((4, 6, 8, 10), (10, 8, 6, 4))
    assert_array_equal(engine.links, np.broadcast_to(np.eye(3), (10, 8, 6, 4, 4, 3, 3)))
    assert "4x6x8x10 on CPU" in repr(engine)


def test_loops_match_the_reference():
    references = json.loads((DATA / "reference/exact.json").read_text())
    shipped = [reference for reference in references if reference["file"].startswith("reference/rough")]
    assert len(shipped) == 3
    for reference in shipped:
        engine = cpu_engine(fugacity.read_gauge_field(DATA / reference["file"]))
        assert list(engine.lattice) == reference["dims"]
        expected = [reference["plaquette"], reference["rectangle"], complex(*reference["polyakov"])]
        assert_allclose([engine.plaquette, engine.rectangle, engine.polyakov_loop], expected, rtol=1e-12)


def test_other_types_and_orders_are_converted(engine, quarks):
    psi = gaussian(*quarks.shape)
    expected = quarks.apply(psi)
    for other in (np.asfortranarray(psi), psi.astype(">c16"), np.repeat(psi, 2, axis=-1)[..., ::2], psi.tolist()):
        assert_array_equal(quarks.apply(other), expected)
    for narrow in (psi.astype(np.complex64), psi.real, psi.real.astype(np.int8)):
        assert_array_equal(quarks.apply(narrow), quarks.apply(narrow.astype(complex)))

    engine.load(np.asfortranarray(LINKS.astype(np.complex64)))
    assert_allclose(engine.links, LINKS, atol=1e-6)
    assert_allclose(engine.links @ dagger(engine.links) - np.eye(3), 0, atol=1e-14)


def changed(array, value):
    result = array.copy()
    result[1, 2, 3, 0, 1] = value
    return result


@pytest.mark.parametrize(
    ("links", "complaint"),
    [
        (LINKS.swapaxes(0, 3), "shape"),
        (LINKS.ravel(), "shape"),
        (changed(LINKS, np.nan), r"finite.*\[1, 2, 3, 0, 1, 0, 0\]"),
        (changed(LINKS, 1.001 * np.eye(3)), r"1 of 1536 links are not in SU\(3\)"),
        (changed(LINKS, -np.eye(3)), r"SU\(3\)"),
        (changed(LINKS, 0), r"SU\(3\)"),
        (np.ma.masked_greater(LINKS.real, 0), "masked"),
        ("field.nersc", "numbers"),
        ([[1], [1, 2]], "numbers"),
    ],
)
def test_bad_links_leave_the_engine_as_it_was(engine, quarks, links, complaint):
    psi = gaussian(*quarks.shape)
    before = quarks.apply(psi)
    with pytest.raises(InputError, match=complaint):
        engine.load(links)
    assert_array_equal(engine.links, LINKS)
    assert_array_equal(quarks.apply(psi), before)


def test_bad_quark_fields_are_refused(quarks):
    psi = gaussian(*quarks.shape)
    for call in (quarks.apply, quarks.solve):
        for bad, complaint in [
            (psi.swapaxes(4, 5), "shape"),
            (changed(psi, np.inf), "finite"),
            (1e-200 * psi, "scale"),
        ]:
            with pytest.raises(InputError, match=complaint):
                call(bad)


@pytest.mark.parametrize(
    ("call", "complaint"),
    [
        (lambda e, q: cpu_engine((4, 4, 4, 5)), "even"),
        (lambda e, q: cpu_engine(LINKS[0]), "shape"),
        (lambda e, q: cpu_engine(threads=-1), "threads"),
        (lambda e, q: fugacity.Engine(LINKS, backend="gpu"), "auto, cpu or cuda"),
        (lambda e, q: fugacity.Engine(LINKS, backend="cpu", gpu=0), "gpu"),
        (lambda e, q: fugacity.Engine(LINKS, gpu=99), "GPU|CUDA"),
        (lambda e, q: e.quarks(kappa=0.12), "clover"),
        (lambda e, q: e.quarks(kappa=np.nan, csw=1), "kappa"),
        (lambda e, q: e.quarks(**ACTION, imaginary_mu=0.3j), "imaginary"),
        (lambda e, q: q.solve(np.ones(q.shape), tol=0), "tol"),
        (lambda e, q: q.traces(order=0), "1 to 8"),
        (lambda e, q: q.traces(dilution="probe3"), "probe"),
        (lambda e, q: q.traces(noise_id=-1), "noise_id"),
        (lambda e, q: q.traces(kappa=0.13), "no setting 'kappa'"),
        (lambda e, q: e.trajectory(**HMC, steps=0), "steps"),
        (lambda e, q: e.trajectory(**HMC, steps=None), "steps"),
        (lambda e, q: e.trajectory(**HMC, steps=4, kappa_strange=0.11), "no setting 'kappa_strange'"),
    ],
)
def test_bad_settings_are_refused(engine, quarks, call, complaint):
    with pytest.raises(InputError, match=complaint):
        call(engine, quarks)


def test_doubtful_settings_give_warnings_at_the_call(engine, quarks):
    with pytest.warns(UserWarning, match="critical") as caught:
        engine.quarks(kappa=0.2, csw=1)
    assert caught[0].filename == __file__
    with pytest.warns(UserWarning, match="biases the traces"):
        quarks.traces(**CHEAP, tol=0.01)
    with pytest.warns(UserWarning, match="no effect"):
        engine.trajectory(beta=2.4, kappa=0, steps=1, hasenbusch=[0.1])


def test_beta_gives_the_clover_coefficient(engine):
    assert engine.quarks(kappa=0.12, beta=2.4).csw == pytest.approx((1 - 0.8412 / 2.4) ** -0.75)


def test_gamma_matrices_are_a_hermitian_clifford_algebra():
    assert_array_equal(GAMMA, dagger(GAMMA))
    products = GAMMA[:, None] @ GAMMA[None, :]
    assert_array_equal(products + products.swapaxes(0, 1), 2 * np.eye(5)[..., None, None] * np.eye(4))


def test_apply_is_the_matrix_of_the_manual():
    links = random_su3(4, 6, 4, 8, 4)
    quarks = cpu_engine(links).quarks(**ACTION, imaginary_mu=0.7)
    psi = gaussian(*quarks.shape)
    assert_allclose(quarks.apply(psi), matrix_of_the_manual(links, psi, **ACTION, imaginary_mu=0.7), atol=1e-13)


def test_gamma5_hermiticity(quarks):
    phi, psi = gaussian(2, *quarks.shape)
    expected = np.vdot(quarks.apply(phi), psi)
    assert np.vdot(phi, GAMMA[4] @ quarks.apply(GAMMA[4] @ psi)) == pytest.approx(expected, rel=1e-12)


def test_a_free_plane_wave():
    engine = cpu_engine((8, 4, 6, 4))
    p = 2 * np.pi * np.array([3, 1, 2, 0.5]) / engine.lattice
    wave = np.exp(1j * np.tensordot(p[::-1], np.indices(engine.shape), 1))[..., None, None] * gaussian(4, 3)
    in_momentum_space = (1 - 0.24 * np.cos(p).sum()) * np.eye(4) + 0.24j * np.tensordot(np.sin(p), GAMMA[:4], 1)
    quarks = engine.quarks(**ACTION)
    assert_allclose(quarks.apply(wave), in_momentum_space @ wave, atol=1e-13)
    assert_allclose(quarks.solve(wave), np.linalg.inv(in_momentum_space) @ wave, atol=1e-8)


def test_gauge_covariance(engine, quarks):
    g = random_su3(*engine.shape)
    rotated = cpu_engine(np.stack([g @ LINKS[..., mu, :, :] @ dagger(shifted(g, mu, 1)) for mu in range(4)], axis=4))
    psi = gaussian(*quarks.shape)
    assert rotated.polyakov_loop == pytest.approx(engine.polyakov_loop, abs=1e-13)
    expected = times(np.eye(4), g, quarks.solve(psi))
    assert_allclose(rotated.quarks(**ACTION).solve(times(np.eye(4), g, psi)), expected, atol=1e-8)


@pytest.mark.parametrize(("settings", "tolerance"), [({}, 1e-10), ({"tol": 1e-13, "solver": "cg"}, 1e-13)])
def test_solutions_reach_their_tolerance(quarks, settings, tolerance):
    b = gaussian(2, 3, *quarks.shape) * np.array([1e-90, 1, 1e90]).reshape(3, 1, 1, 1, 1, 1, 1)
    defects = quarks.apply(quarks.solve(b, **settings)) - b
    assert np.all(
        np.linalg.norm(defects.reshape(6, -1), axis=1) <= tolerance * np.linalg.norm(b.reshape(6, -1), axis=1)
    )


def test_a_solution_depends_on_neither_its_batch_nor_the_threads(quarks):
    b = gaussian(5, *quarks.shape)
    b[1] = 0
    alone = [quarks.solve(source) for source in b]
    assert_array_equal(cpu_engine(threads=2).quarks(**ACTION).solve(b), alone)
    assert not alone[1].any()
    assert quarks.solve(b[:0]).shape == b[:0].shape


def test_a_failed_solve_raises_and_spoils_nothing(engine, quarks):
    b = gaussian(*quarks.shape)
    before = quarks.solve(b)
    for call in (
        lambda: quarks.solve(b, max_iterations=1),
        lambda: quarks.traces(max_iterations=1),
        lambda: engine.trajectory(**HMC, steps=2, max_iterations=1),
    ):
        with pytest.raises(ComputationError, match="converge"):
            call()
        assert_array_equal(engine.links, LINKS)
        assert_array_equal(quarks.solve(b), before)


def test_quarks_keep_their_engine_alive(quarks):
    orphan = cpu_engine().quarks(**ACTION)
    gc.collect()
    b = gaussian(*quarks.shape)
    assert_array_equal(orphan.solve(b), quarks.solve(b))


def test_quarks_end_with_their_links(engine):
    for change in (lambda: engine.load(LINKS), lambda: engine.trajectory(beta=2.4, kappa=0, steps=1)):
        used, unused = engine.quarks(**ACTION), engine.quarks(**ACTION)
        psi = used.apply(np.ones(used.shape))
        change()
        for call, arguments in [(used.apply, [psi]), (unused.solve, [psi]), (used.traces, [])]:
            with pytest.raises(InputError, match="again"):
                call(*arguments)


@pytest.mark.parametrize("settings", [{"dilution_rest": "probe1", "dilution": "probe2"}, {"dilution": "paper"}])
def test_densities_sum_to_the_traces(quarks, settings):
    traces = quarks.traces(order=3, noise=2, **settings)
    assert traces.densities.shape == (3, 4, 4, 4)
    assert_allclose(traces.densities.sum(axis=(1, 2, 3)), traces.values, rtol=1e-5, atol=1e-4)
    assert_allclose(sum(tier.replicas.mean(axis=0) for tier in traces.tiers), traces.values)
    assert_allclose(sum(tier.replicas.var(axis=0, ddof=1) / 2 for tier in traces.tiers), traces.errors**2)
    assert len(traces.tiers) == 2
    for tier in traces.tiers:
        assert_allclose(tier.densities.sum(axis=(2, 3, 4)), tier.replicas, rtol=1e-5, atol=1e-4)


def test_traces_without_densities_or_errors(quarks):
    traces = quarks.traces(order=1, dilution="probe1", noise=1, no_densities=True)
    assert traces.densities is None and traces.tiers[0].densities is None
    assert np.isnan(traces.errors).all()


def test_exact_densities_match_the_dense_reference():
    reference = json.loads((DATA / "reference/densities.json").read_text())
    quarks = cpu_engine(SMALL_LINKS).quarks(**{name: reference[name] for name in ("kappa", "csw", "imaginary_mu")})
    traces = quarks.traces(order=1, dilution="exact", tol=1e-6)
    assert_allclose(traces.densities.ravel(), reference["d"][0], atol=1e-5)


def stored_replicas(file):
    return [tier["D"][()] for tier in file["tiers"].values()]


def test_exact_traces_are_those_of_the_command(tmp_path):
    traces = cpu_engine(SMALL_LINKS).quarks(**ACTION).traces(order=2, dilution="exact")
    with measure(SMALL_FIELD, tmp_path, "--order", 2, "--dilution", "exact") as file:
        assert_allclose(traces.values, stored_replicas(file)[0][0], rtol=1e-10)
    assert traces.tiers[0].exact and not traces.errors.any()


def test_the_noise_id_of_a_file_gives_its_replicas(quarks, tmp_path):
    with measure(FIELD, tmp_path, "--order", 2, "--noise", 2, "--seed", 7) as file:
        traces = quarks.traces(order=2, noise=2, seed=7, noise_id=file["parameters"].attrs["noise_id"])
        assert_allclose([tier.replicas for tier in traces.tiers], stored_replicas(file), rtol=1e-10)


def test_noise_follows_the_seed_and_the_links(quarks):
    def d2(quarks, **settings):
        return quarks.traces(**CHEAP, tol=1e-6, **settings).values[1]

    assert d2(quarks) == d2(cpu_engine().quarks(**ACTION))
    assert d2(quarks) != pytest.approx(d2(quarks, seed=2), abs=0.01)
    # These links differ only by rounding, so only new noise can change their traces.
    twin = cpu_engine(LINKS.astype(np.complex64)).quarks(**ACTION)
    assert d2(quarks, noise_id=5) == pytest.approx(d2(twin, noise_id=5), abs=0.001)
    assert d2(quarks) != pytest.approx(d2(twin), abs=0.01)


@pytest.mark.parametrize("settings", [{}, {"hasenbusch": [0.3], "line_speed": 2, "imaginary_mu": 0.3}, {"kappa": 0}])
def test_delta_h_falls_with_the_square_of_the_step(settings):
    common = {**HMC, "length": 0.25, "gauge_steps": 1, "force_tol": 1e-9, **settings}
    coarse, fine = (cpu_engine(SMALL_LINKS).trajectory(steps=steps, **common).delta_h for steps in (4, 8))
    assert coarse / fine == pytest.approx(4, rel=0.15)


def test_only_an_accepted_trajectory_changes_the_links(engine):
    delta_h, accepted = engine.trajectory(beta=2.4, kappa=0, steps=1)
    assert delta_h > 50 and not accepted
    assert_array_equal(engine.links, LINKS)
    assert engine.trajectory(beta=2.4, kappa=0, steps=60).accepted
    assert np.abs(engine.links - LINKS).max() > 0.1


def test_trajectories_never_share_random_numbers(engine):
    def delta_h(engine, **settings):  # One step is always rejected, so the links stay as they are.
        return engine.trajectory(beta=2.4, kappa=0, steps=1, **settings).delta_h

    values = [delta_h(engine), delta_h(engine), delta_h(cpu_engine(), seed=2)]
    engine.load(LINKS)
    values += [delta_h(engine), delta_h(cpu_engine(LINKS.astype(np.complex64)))]
    assert np.diff(sorted(values)).min() > 0.1
    assert delta_h(cpu_engine()) == values[0]


def test_threads_take_turns(engine, quarks):
    b = gaussian(8, *quarks.shape)
    with ThreadPoolExecutor(4) as pool:
        shared = pool.map(quarks.solve, b)
        own = pool.map(lambda source: engine.quarks(**ACTION).solve(source), b)
        assert_array_equal([list(shared), list(own)], [quarks.solve(b)] * 2)


@pytest.mark.parametrize("handler_uses_engine", [False, True])
def test_a_signal_ends_a_long_call(engine, quarks, handler_uses_engine):
    def interrupt():  # It runs only if the call has released the GIL.
        time.sleep(0.1)
        os.kill(os.getpid(), signal.SIGINT)

    handler = (lambda *_: engine.plaquette) if handler_uses_engine else signal.default_int_handler
    before = quarks.traces(**CHEAP).values
    previous = signal.signal(signal.SIGINT, handler)
    try:
        start = time.monotonic()
        threading.Thread(target=interrupt, daemon=True).start()
        with pytest.raises(InputError if handler_uses_engine else KeyboardInterrupt):
            quarks.traces(order=8, dilution="paper", noise=4000, noise_rest=4000, no_densities=True)
        assert time.monotonic() - start < 10
    finally:
        signal.signal(signal.SIGINT, previous)
    assert_array_equal(quarks.traces(**CHEAP).values, before)


def test_the_module_starts_without_numpy():
    subprocess.run([sys.executable, "-c", "import sys, fugacity; assert 'numpy' not in sys.modules"], check=True)


def test_the_example_of_the_manual_gives_the_mesons_of_the_command(tmp_path, monkeypatch):
    section = (ROOT / "docs/programming.md").read_text().split("\n## The engine\n")[1]
    example = re.search(r"```python\n(.*?)```", section, re.DOTALL)[1]
    assert len(example.splitlines()) <= 20
    # On this field the command draws its source at this (t, z, y, x), which the example must find at its origin.
    source = np.array([0, 0, 1, 0])
    monkeypatch.setattr(fugacity, "read_gauge_field", lambda _: np.roll(LINKS, -source, axis=(0, 1, 2, 3)))
    (tmp_path / "example.py").write_text(example)
    results = runpy.run_path(tmp_path / "example.py")
    with measure(FIELD, tmp_path / "mesons", "--order", 0, "--mesons", "t", "--meson-sources", 1) as file:
        assert_allclose(results["pion"], file["mesons/pseudoscalar"], rtol=1e-7)
        assert_allclose(results["rho"], file["mesons/vector"], rtol=1e-7)


def test_the_example_of_a_chain(capsys):
    runpy.run_path(ROOT / "examples/chain.py")
    assert " True " in capsys.readouterr().out


def test_a_gpu_agrees_with_the_cpu():
    try:
        gpu = fugacity.Engine(SMALL_LINKS, backend="cuda", gpu=0)
    except InputError as error:
        if os.environ.get("FUGACITY_REQUIRE_GPU") == "1":
            raise
        pytest.skip(str(error))
    assert gpu.device.startswith("GPU 0")

    def results(engine):
        quarks = engine.quarks(**ACTION, imaginary_mu=0.3)
        b = gaussian(4, *quarks.shape)
        traces = quarks.traces(**CHEAP, tol=1e-9)
        with ThreadPoolExecutor(1) as pool:
            solutions = pool.submit(quarks.solve, b).result()
        with pytest.raises(ComputationError, match="converge"):
            engine.trajectory(**HMC, steps=1, max_iterations=1)
        found = [engine.links, engine.polyakov_loop, quarks.apply(b), solutions, traces.values, traces.densities]
        trajectory = engine.trajectory(**HMC, length=0.05, steps=1, gauge_steps=1, force_tol=1e-9, action_tol=1e-12)
        assert trajectory.accepted
        return [*found, trajectory.delta_h, engine.links]

    for on_gpu, on_cpu in zip(results(gpu), results(cpu_engine(SMALL_LINKS)), strict=True):
        assert_allclose(on_gpu, on_cpu, rtol=1e-6, atol=1e-7)


def test_stout_links_and_anisotropy_give_the_exact_traces():
    engine = cpu_engine(SMALL_LINKS)
    for case in json.loads((DATA / "reference/actions.json").read_text())["quarks"]:
        assert_allclose(engine.quarks(**case["action"]).traces(order=2, dilution="exact").values, case["D"][:2], 1e-7)
    with pytest.raises(InputError, match="quark_stout_rho.* needs"):
        engine.quarks(**ACTION, quark_stout_rho=0.1)


def test_an_anisotropic_trajectory_orders_the_links_in_time():
    engine = cpu_engine(SMALL_LINKS)
    action = {"beta": 1.5, "kappa": 0.2, "c1": -0.1, "tadpole": 0.75, "anisotropy": 4, "csw": 1}
    stout = {"quark_stout_steps": 1, "quark_stout_rho": 0.1, "quark_stout_directions": "space"}
    trajectory = engine.trajectory(**action, **stout, steps=20, length=0.3)
    assert abs(trajectory.delta_h) < 0.5
    assert trajectory.accepted
    assert engine.plaquette_time > engine.plaquette_space + 0.03
    assert (engine.plaquette_time + engine.plaquette_space) / 2 == pytest.approx(engine.plaquette)


def test_the_manuals_examples_read_a_measurement_file_and_a_pack(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("data").symlink_to(fugacity.data_directory())
    results = []
    for example in re.findall(r"```python\n(.*?)```", (ROOT / "docs/files.md").read_text(), re.DOTALL):
        Path("example.py").write_text(example)
        results.append(runpy.run_path("example.py"))
    of_file, of_pack = results
    single = fugacity.analyze(next(Path("data/sample").glob("chain0_000005.*"))).ensembles[0]
    assert_allclose([of_file["D"]], single.samples.traces, rtol=1e-12)
    packed = fugacity.analyze("data/measurements/tutorial/8x8x8x4_b2.4_k0.133395.h5").ensembles[0]
    assert_allclose(of_pack["plaquette"], packed.history("plaquette"), rtol=1e-12)
    assert_allclose(of_pack["D"][:, 0].mean(axis=0), np.array(packed.samples.traces)[:, 0], rtol=1e-9)
