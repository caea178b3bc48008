import pytest

from communities.feedback.records import Member
from communities.partner.members_file import read_members


@pytest.mark.parametrize(
    ("encoding", "title"), [("utf-16", ""), ("utf-8-sig", "Members;;;\n\n"), ("utf-8", "sep=;\n")]
)
def test_a_spreadsheets_export_reads_like_a_clean_file(tmp_path, encoding, title):
    (tmp_path / "m.csv").write_text(
        f"{title}ID;E-mail;Name;Consent\n4;a@example.com;Zoë;Yes\n9;;;no\n", encoding
    )
    assert list(read_members(tmp_path / "m.csv").values()) == [
        Member("4", True, "a@example.com", "Zoë"),
        Member("9", False),
    ]


def test_an_unknown_answer_is_neither_consent_nor_a_refusal(tmp_path, capsys):
    (tmp_path / "m.csv").write_text("id,consent\n4,yes\n4,WAHR\n9,no\n")
    assert list(read_members(tmp_path / "m.csv").values()) == [Member("9", False)]
    assert "line 3: consent is neither yes nor no" in capsys.readouterr().err
