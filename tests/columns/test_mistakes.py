"""What people type in a column's file, by mistake or by habit."""

import re
import tomllib

import pytest
from support import run_quietly

import femix_py as fx
from femix_py.analysis.running import prepare
from femix_py.cli.starters.texts import STARTERS
from femix_py.io.model_file import build_model

KEYS = tomllib.loads(STARTERS["wrapped"][1][".toml"])


def changed(table, **keys):
    return build_model(KEYS | {table: KEYS[table] | keys}, "pier.toml")


def refusal(table, **keys):
    with pytest.raises(fx.InputError) as error:
        changed(table, **keys)
    return str(error.value)


@pytest.mark.parametrize(
    ("keys", "start"),
    [
        ({"cycles": 2.5}, "cycles: must be a valid integer"),
        ({"cycles": -1}, "cycles: must be greater than or equal to 0"),
        ({"cycles": [1, 2.5]}, "cycles[2]: must be a valid integer"),
        ({"drifts": []}, "drifts: is empty"),
    ],
)
def test_a_wrong_type_gets_one_line_with_only_the_users_keys(keys, start):
    (line,) = refusal("protocol", **keys).splitlines()
    assert line.startswith(f"pier.toml: protocol.{start}")


def test_a_table_in_double_brackets():
    with pytest.raises(fx.InputError, match="ties: must be one table"):
        build_model(KEYS | {"ties": [KEYS["ties"]]}, "pier.toml")


def test_several_unknown_keys_share_one_list_of_choices():
    first, second = refusal("bars", fy=400, fu=600, diametre=16).splitlines()
    assert "unknown keys 'fy', 'fu'; choose from: count" in first
    assert second.endswith("did you mean 'diameter'?")


@pytest.mark.parametrize(
    ("table", "key", "typed", "meant"),
    [
        ("bars", "diameter", "5/8 in", 15.875),
        ("section", "cover", "1 1/2 in", 38.1),
        ("section", "cover", "1-1/2 in", 38.1),
        ("column", "axial_load", "400 KN", 400e3),
        ("concrete", "strength", "30 Mpa", 30),
    ],
)
def test_fractions_of_an_inch_and_careless_capitals(table, key, typed, meant):
    assert getattr(getattr(changed(table, **{key: typed}), table), key) == pytest.approx(meant)


@pytest.mark.parametrize(
    ("table", "keys", "end"),
    [
        ("protocol", {"angle": 45}, 'as in "45 deg"'),
        ("bars", {"yield_stress": 60}, 'as in "60 ksi"'),
        ("wrap", {"frp_modulus": 230}, 'as in "230 GPa"'),
        ("wrap", {"frp_ultimate_strain": 1.5}, 'as in "1.5 %"'),
        ("column", {"axial_load": "75 t"}, "such as tf"),
    ],
)
def test_a_refusal_offers_the_unit_that_fits(table, keys, end):
    assert refusal(table, **keys).endswith(end)


def test_a_column_torn_by_its_axial_load_says_how_much_it_took():
    bars = KEYS["bars"] | {"count": 12, "diameter": 16, "ultimate_stress": 600}
    strength = 12 * 201.06 * 600
    column = KEYS["column"] | {"axial_load": -2 * strength}
    result = run_quietly(build_model(KEYS | {"bars": bars, "column": column}, "pier.toml"))
    assert result.status == "failed"
    assert 40 <= float(re.search(r"carried (\S+) % of that", result.message)[1]) <= 51
    assert re.search(r"at -1\d{3} kN at node 'top'", result.message)
    assert not re.search(r"\de-\d|-0\.00 ", result.summary())


@pytest.mark.parametrize(
    ("tables", "doubt"),
    [
        ({"column": {"height": 1500, "axial_load": 2500}}, 'write "2500 kN"'),
        ({"column": {"height": 1500, "axial_load": 0.2}}, 'share of fc Ag write "754 kN"'),
        ({"column": {"height": 1500, "axial_load": "7540 kN"}}, "2 times fc Ag"),
        ({"protocol": {"load_levels": [1000, 2000]}}, "load_levels is only 2000 N; for kN write"),
        ({"protocol": {"displacements": [9], "axial_loads": [500]}}, "axial_loads is only 500 N"),
        ({"protocol": {"displacements": [0.02, -0.04]}}, "reach only 0.04 mm"),
        ({"protocol": {"displacements": [1.8, -1.8] * 10}}, "0.12 %; if it is in inches"),
        ({"section": {"shape": "circle", "diameter": 400, "cover": 0.025}}, "only 0.025 mm"),
    ],
)
def test_a_likely_slip_of_the_unit_is_warned_of(tables, doubt):
    sound = KEYS | {
        "column": {"height": 1500},
        "section": {"shape": "circle", "diameter": 400, "cover": 25},
        "concrete": {"strength": 30},
    }
    assert not prepare(build_model(sound, "pier.toml")).warnings
    warning = prepare(build_model(sound | tables, "pier.toml")).warnings[0].text
    assert doubt in warning
