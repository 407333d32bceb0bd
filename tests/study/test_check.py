from pathlib import Path
from xml.etree import ElementTree

from tests.support import SCENARIOS

SYSTEM = "files = 4\ncaches = [2, 2, 2, 1]\n"


def test_the_shipped_scenarios_hold(cli):
    result = cli("check --json", SCENARIOS)
    assert result.status == 0 and result.json["ok"]
    assert len(result.json["scenarios"]) == len(list(SCENARIOS.glob("*.toml"))) > 12


def test_one_bad_scenario_does_not_stop_the_others(cli):
    Path("more").mkdir()
    Path("a <&\x1b.toml").write_text("files = ")
    Path("b.toml").write_text(SYSTEM + '[expect]\nrate = "2"')
    Path("c.toml").write_text(SYSTEM + '[expect]\nfails = "decode"')
    Path("more/d.TOML").write_text(SYSTEM)
    Path(".hidden.toml").write_text("skipped")
    result = cli("check . --junit out.xml")
    assert result.status == 2 and "\x1b" not in result.out
    assert result.out.endswith("1 passed, 2 failed, 1 could not be run\n")
    assert "The rate is 1, but 2 was expected." in result.out
    suite = ElementTree.parse("out.xml").find("testsuite")
    assert [suite.get(key) for key in ("tests", "failures", "errors")] == ["4", "2", "1"]
    assert [case[0].tag for case in suite] == ["error", "failure", "failure", "system-out"]
    assert [each["ok"] for each in cli("check . --json").json["scenarios"]] == [False] * 3 + [True]
    assert cli("check b.toml more").status == 1
    assert cli("run b.toml").status == 0


def test_a_failure_of_another_kind_is_not_the_expected_one(cli):
    array = SCENARIOS / "arrays/six-users.csv"
    Path("s.toml").write_text(f'caches = "6x1"\npda = "{array}"\n[expect]\nfails = "decode"')
    assert cli("check s.toml").status == 1


def test_a_folder_without_scenarios_is_an_error(cli):
    cli("check .").assert_refused("no scenario")
