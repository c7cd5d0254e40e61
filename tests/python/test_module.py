"""The module against the command, which is FUGACITY_PROGRAM or else the one on the path."""

import json
import os
import pickle
import re
import runpy
import signal
import subprocess
import sys
import threading
import time
from pathlib import Path

import numpy as np
import pytest

import fugacity

DATA = fugacity.data_directory()
FIELD = DATA / "reference/rough_4x4x4x6.nersc"
SMALL = {"lattice": (4, 4, 4, 4), "beta": 2.4, "kappa": 0.12, "thermalize": 4, "save_every": 2, "backend": "cpu"}


def program(*words):
    name = os.environ.get("FUGACITY_PROGRAM", "fugacity")
    return json.loads(subprocess.run([name, *map(str, words), "--json"], check=True, stdout=subprocess.PIPE).stdout)


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="module")
def scan():
    return fugacity.analyze(DATA / "measurements/scan", mu=np.array([0.25, 0.5]))


def test_analysis_has_every_key_and_number_of_the_command(scan):
    expected = program("analyze", DATA / "measurements/scan", "--mu", "0.25,0.5", "--samples")
    call = f'fugacity.analyze("{DATA}/measurements/scan", mu="0.25,0.5", samples="true")'
    expected["provenance"]["command"] = call
    assert scan.to_dict() == expected
    assert scan.ensembles[0].c2.value == expected["ensembles"][0]["c2"]["value"]
    assert pickle.loads(pickle.dumps(scan)) == scan


def test_a_result_names_its_call_and_its_inputs(scan):
    assert scan.provenance.version == fugacity.__version__
    again = eval(scan.provenance.command)
    assert again.provenance.to_dict() == scan.provenance.to_dict()
    assert [found.role for found in again.provenance.inputs] == ["measurements"]
    assert fugacity.command("devices").provenance.command == "fugacity devices"


def test_extrapolation_is_that_of_the_command():
    limits = fugacity.extrapolate(free_gas=[8, 12, 16], quantity=["c2", "c4"], divide_by_free_gas=True)
    flags = ["--free-gas", "8,12,16", "--quantity", "c2,c4", "--divide-by-free-gas"]
    assert limits.to_dict()["limits"] == program("extrapolate", *flags)["limits"]
    assert limits.limits[-1].value.value == pytest.approx(0.5 / np.pi**2, rel=1e-3)


def test_the_equation_of_state_is_that_of_the_command():
    scan = Path(fugacity.data_directory()) / "measurements" / "quenched_eos"
    state = fugacity.eos(scan, critical_beta="4=5.6925")
    assert state.to_dict()["points"] == program("eos", scan, "--critical-beta", "4=5.6925")["points"]
    assert state.points[-1].pressure.value > 0


def test_a_run_takes_the_options_of_the_analysis():
    Path("table.csv").write_text("beta,t_over_tpc\n2.4,1.5\n")
    results = fugacity.run(output="module", trajectories=4, temperatures=Path("table.csv"), **SMALL)
    assert results.ensembles[0].t_over_tpc.value == 1.5
    with pytest.raises(fugacity.InputError, match="`critical_beta` concerns the equation of state"):
        fugacity.run(output="module", trajectories=4, critical_beta={4: 2.3}, **SMALL)


def test_a_run_gives_the_numbers_of_the_command():
    ours = fugacity.run(output="module", trajectories=12, **SMALL).ensembles[0]
    Path("run.toml").write_text('lattice = "4x4x4x4"\nbeta = 2.4\nkappa = 0.12\nthermalize = 4\nsave_every = 2\n')
    theirs = program("run", "run.toml", "--trajectories", 12, "--backend", "cpu", "-o", "command")["ensembles"][0]
    assert ours.configurations == 6
    for name in ("plaquette", "c2", "c4"):
        assert ours[name].to_dict() == theirs[name]


def test_the_steps_of_a_run_stand_alone():
    fugacity.generate(output="fields", trajectories=4, **SMALL)
    fugacity.measure("fields", output="traces", order=2, condensate=True, wilson_loops=False)
    ensemble = fugacity.analyze("traces", no_bias_correction=False).ensembles[0]
    assert ensemble.configurations == 2
    assert "condensate" in ensemble and "potential" not in ensemble
    assert Path(fugacity.report("traces", output="page").report.page).exists()
    name = fugacity.report("traces", list_figures=True).report.list[0].name
    chosen = fugacity.report("traces", output="page", figures=[name], y_range=(-1, 1), no_titles=True)
    assert chosen.report.shown == [name]


def test_keywords_stand_in_for_a_run_file_with_several_ensembles():
    plan = fugacity.run(output="none", trajectories=4, imaginary_mu=[0.1, 0.2], dry_run=True, **SMALL)
    assert [ensemble.imaginary_mu for ensemble in plan.ensembles] == [0.1, 0.2]
    assert not Path("none").exists()


def test_a_dry_run_takes_a_card_and_a_run_deletes_its_fields():
    plan = fugacity.run(output="none", trajectories=4, dry_run=True, card="H100:2", **SMALL)
    assert (plan.model, plan.device, plan.devices) == (True, "H100", 2)
    fugacity.run(output="lean", trajectories=4, delete_fields=True, **SMALL)
    assert [field.name for field in Path("lean").glob("*/*.nersc")] == ["chain0_000004.nersc"]


def test_a_call_has_the_codes_of_its_own_warnings():
    odd_name = os.fsdecode(b"-caf\xe9")
    loose = fugacity.measure(FIELD, output=odd_name, beta=2.4, kappa=0.12, order=2, tol=0.01)
    assert "questionable_setting" in [found.code for found in loose.diagnostics]
    assert "loose_tolerance" in [found.code for found in fugacity.analyze(odd_name).ensembles[0].diagnostics]
    ours, theirs = fugacity.status(odd_name).to_dict(), program("status", Path(odd_name).absolute())
    assert ours.pop("provenance")["commit"] == theirs.pop("provenance")["commit"]
    assert ours == theirs


@pytest.mark.parametrize(
    "call",
    [
        lambda: fugacity.analyze(),
        lambda: fugacity.analyze(""),
        lambda: fugacity.report(output="page"),
        lambda: fugacity.measure(output="traces"),
        lambda: fugacity.measure("", output="traces"),
        lambda: fugacity.status(""),
        lambda: fugacity.generate(output="fields", trajectories=2, start="", **SMALL),
    ],
)
def test_missing_and_empty_input_is_refused(call):
    with pytest.raises(fugacity.InputError):
        call()


def test_links_are_in_the_stated_order():
    links = fugacity.read_gauge_field(FIELD)
    assert links.shape == (6, 4, 4, 4, 4, 3, 3)

    def forward(mu, nu):
        return links[..., mu, :, :] @ np.roll(links[..., nu, :, :], -1, axis=3 - mu)

    planes = [np.sum(forward(mu, nu) * forward(nu, mu).conj()).real for mu in range(4) for nu in range(mu)]
    assert np.mean(planes) / (3 * 6 * 4**3) == pytest.approx(program("inspect", FIELD)["plaquette"], abs=1e-12)


def test_samples_give_back_the_estimates(scan):
    for ensemble in scan.ensembles:
        names, matrix = ensemble.covariance()
        assert np.sqrt(np.diag(matrix)) == pytest.approx([ensemble[name].error for name in names])
        for name in ("plaquette", "c2", "c4"):
            estimate, samples = ensemble[name], ensemble.jackknife(name)
            assert ensemble.history(name).mean() == pytest.approx(estimate.value, abs=1e-12)
            assert len(samples) == ensemble.bins
            assert samples.mean() == pytest.approx(estimate.value, abs=estimate.error)
            assert 0.2 < samples.std() * np.sqrt(len(samples) - 1) / estimate.error < 1.5


def test_pandas_and_pyerrors(scan):
    table = scan.to_pandas()
    assert list(table.c4_error) == [ensemble.c4.error for ensemble in scan.ensembles]
    first, second = scan.ensembles[:2]
    assert first.to_pandas().c2.mean() == pytest.approx(first.c2.value)
    difference = first.to_pyerrors("c2") - second.to_pyerrors("c2")
    difference.gamma_method()
    assert difference.value == pytest.approx(first.c2.value - second.c2.value)
    assert len(difference.e_names) == 2
    assert 0.4 < difference.dvalue / np.hypot(first.c2.error, second.c2.error) < 1.5


def test_an_estimate_prints_with_brackets():
    assert repr(fugacity.Estimate({"value": 5.4123, "error": 0.008})) == "5.412(8)"


def test_failures_are_exceptions():
    with pytest.raises(fugacity.InputError, match="missing"):
        fugacity.read_gauge_field("missing")
    with pytest.raises(ValueError, match="did you mean 'kappa'"):
        fugacity.generate(output="fields", kapa=0.1)
    with pytest.raises(fugacity.ComputationError, match="converge"):
        fugacity.measure(FIELD, output="traces", beta=2.4, kappa=0.12, max_iterations=1)
    with pytest.raises(AttributeError, match="among"):
        _ = fugacity.command("inspect", FIELD).plaqette


def test_ctrl_c_stops_a_run_that_then_resumes():
    def interrupt():  # It runs only if the call has released the GIL.
        while not list(Path().rglob("*.nersc")):
            time.sleep(0.01)
        os.kill(os.getpid(), signal.SIGINT)

    signal.signal(signal.SIGINT, signal.default_int_handler)  # A shell's background job starts with it ignored.
    threading.Thread(target=interrupt, daemon=True).start()
    with pytest.raises(KeyboardInterrupt):
        fugacity.generate(output="fields", trajectories=10**6, **SMALL)
    done = fugacity.status("fields").ensembles[0].trajectories
    assert fugacity.generate(output="fields", trajectories=done + 2, **SMALL).finished
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


def test_the_package_is_also_the_command():
    def start(*words):
        return subprocess.run([sys.executable, "-m", "fugacity", *words], capture_output=True, text=True, check=False)

    assert fugacity.__version__ in start("--version").stdout
    assert start("inspect", "missing").returncode == 2


def test_the_example_of_the_manual(capsys):
    page = (Path(__file__).parents[2] / "docs/programming.md").read_text()
    Path("example.py").write_text(re.search(r"```python\n(.*?)```", page, re.DOTALL)[1])
    runpy.run_path("example.py")
    assert "(6, 4, 4, 4, 4, 3, 3)" in capsys.readouterr().out
