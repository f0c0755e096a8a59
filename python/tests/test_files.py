import shutil

import secateur as sc


def test_the_portable_form_has_plain_names_and_no_constant(tmp_path):
    model = sc.Model()
    size = model.integer("größe", 0, 2.5)
    model.maximize(3 * size + 10)
    for name, optimum in [("plain.lp", 16), ("plain.mps", -16)]:
        model.write(tmp_path / name, portable=True)
        text = (tmp_path / name).read_bytes()
        assert text.isascii() and b"obj#constant" in text and b"OBJSENSE" not in text
        assert sc.Model.read(tmp_path / name).solve().objective == optimum


def test_a_last_save_that_fails_is_told_beside_the_answer(knapsack, tmp_path):
    model, best = knapsack
    folder = tmp_path / "saves"
    folder.mkdir()
    assert sc.Solver(model).checkpoint(folder / "search").solve().checkpoint_error is None
    solver = sc.Solver(model, gap=0).checkpoint(folder / "search")
    outcome = solver.observer(lambda _: shutil.rmtree(folder, ignore_errors=True)).solve()
    assert outcome.objective == best and "search" in outcome.checkpoint_error
