"""famid info --coverage."""

import json

from harness import DEMO, corpus, famid


def entry(category, mapper):
    return (
        f"<game><!-- {category}\\{mapper}.nes --><prgrom size='32768'/><rom sha1='{mapper:040x}'/>"
        f"<pcb mapper='{mapper}' submapper='0' mirroring='H' battery='0'/><console type='0' region='0'/></game>"
    )


def test_it_counts_all_entries_and_the_licensed_ones(tmp_path):
    games = [entry("Licensed Japan", 0), entry("Licensed PAL", 4000), entry("Unlicensed China", 163)]
    database = tmp_path / "nes20db.xml"
    database.write_text(f"<nes20db>{''.join(games)}</nes20db>")
    counts = json.loads(famid("info", "--romdb", database, "--coverage").stdout)
    assert counts == {"all": {"total": 3, "supported": 2}, "licensed": {"total": 2, "supported": 1}}
    table = str(famid("info", "--romdb", database, "--coverage", "--table").stdout)
    assert "2 of 3 run (66.6%)" in table and "1 of 2 run (50.0%)" in table
    for wrong in (["--coverage"], ["--coverage", "--romdb", database, DEMO], ["--romdb", database]):
        assert famid("info", *wrong).returncode == 2


def test_every_licensed_game_in_the_header_database_starts():
    database = corpus("NESd/packages/nesd/assets/nes20db.xml.gz")
    counts = json.loads(famid("info", "--romdb", database, "--coverage").stdout)
    assert counts["licensed"] == {"total": 2225, "supported": 2225}
    assert counts["all"]["supported"] >= 0.86 * counts["all"]["total"]
