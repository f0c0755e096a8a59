import json
import re
import subprocess
import sys

import cut_selector
import pytest

import secateur as sc


def plan(instances):
    return f'version = 1\ninstances = ["{instances.as_posix()}/knapsack.lp"]\n[strategy.default]\n[strategy.own]\nplugin = "own"\n'


def test_the_selector_example_is_compared_with_the_default(instances, tmp_path):
    report = cut_selector.compare(instances / "experiment", tmp_path)
    assert len(report.records) == 18 * 2 * 2 and not report.contradictions and "sparse_first" in str(report)
    assert all(record["status"] != "failed" for record in report.records) and (tmp_path / "report.html").exists()


def test_results_are_reused_until_the_plug_in_changes(instances, tmp_path, capsys):
    def announcing(word):
        return lambda _: print(word)

    for word in ("first", "first", "second"):
        sc.experiment(plan(instances), tmp_path, {"own": announcing(word)})
    assert set(capsys.readouterr().out.split()) == {"first", "second"}
    sc.experiment(plan(instances), tmp_path, {"own": announcing("second")})
    assert capsys.readouterr().out == ""


def test_an_exception_or_a_setting_in_an_experiment_reaches_the_caller(instances, tmp_path):
    with pytest.raises(ZeroDivisionError):
        sc.experiment(plan(instances), tmp_path, {"own": lambda solver: solver.observer(lambda _: 1 / 0)}, jobs=2)
    with pytest.raises(ValueError, match="the runner then solves"):
        sc.experiment(plan(instances), tmp_path, {"own": lambda solver: solver.solve()})
    with pytest.raises(ValueError, match="objective_step"):
        sc.experiment(plan(instances), tmp_path, {"own": lambda solver: solver.objective_step(1)})


def test_the_package_holds_the_command_line(instances, tmp_path):
    def run(*arguments):
        return subprocess.run(
            [sys.executable, "-m", "secateur", *arguments], capture_output=True, text=True, check=False, cwd=tmp_path
        )

    assert json.loads(run("solve", instances / "knapsack.lp", "--json").stdout)["objective"] == 21
    assert run("solve", "missing.lp").returncode == 2 and run("--version").stdout.split() == [
        "secateur",
        sc.__version__,
    ]
    (tmp_path / "plan.toml").write_text(plan(instances).replace('plugin = "own"', 'cuts.preset = "off"'))
    assert run("experiment", "plan.toml").returncode == 0
    assert {json.loads(line)["status"] for line in next(tmp_path.glob("*/results.jsonl")).read_text().splitlines()} == {
        "optimal"
    }


def test_the_manuals_code_runs(instances, monkeypatch, tmp_path):
    (tmp_path / "instances").symlink_to(instances)
    monkeypatch.chdir(tmp_path)
    pages = (instances.parent / "README.md").read_text() + (instances.parent / "docs" / "python.md").read_text()
    blocks, names = re.findall(r"```python\n(.*?)```", pages, re.DOTALL), {}
    for block in blocks:
        exec(block, names)  # noqa: S102
    assert len(blocks) >= 6
