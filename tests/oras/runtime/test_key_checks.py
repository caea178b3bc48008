import pytest

from communities.db.keys import WrongKey
from oras.runtime.datadir import KEYS
from oras.runtime.key_checks import check_keys, check_keys_at_start
from tests.portal import add_community, run


@pytest.mark.parametrize("name", ["secret", "rater", "credentials"])
def test_a_process_with_another_key_is_not_ready_and_is_told_which(client, db, settings, name):
    check_keys_at_start()
    setattr(settings, KEYS[name], "generated on another machine")
    with pytest.raises(WrongKey, match=f"own ORAS_{name.upper()}_KEY. Give"):
        check_keys()
    reply = client.get("/readyz")
    assert (reply.status_code, reply.json()) == (503, {"status": "wrong keys"})
    run("accept_keys")
    assert client.get("/readyz").json() == {"status": "ok"}


@pytest.mark.parametrize("name", ["rater", "credentials"])
def test_after_an_upgrade_the_first_process_to_start_is_checked_against_the_data(db, settings, name):
    add_community("shop", url="https://shop.example", token="a token")
    right = getattr(settings, KEYS[name])
    setattr(settings, KEYS[name], "generated on another machine")
    with pytest.raises(WrongKey, match=f"own ORAS_{name.upper()}_KEY. Give"):
        check_keys_at_start()
    setattr(settings, KEYS[name], right)
    check_keys_at_start()


@pytest.mark.parametrize("name", ["rater", "credentials"])
def test_a_backup_with_another_key_is_refused(transactional_db, settings, tmp_path, name):
    check_keys_at_start()
    setattr(settings, KEYS[name], "generated on another machine")
    with pytest.raises(WrongKey, match=f"own ORAS_{name.upper()}_KEY. Give"):
        run("backup", tmp_path / "backup.gz")
    assert list(tmp_path.glob("backup*")) == []


def test_the_secret_key_can_be_changed_in_its_variable_by_a_process_that_is_not_refused(
    db, settings, monkeypatch
):
    check_keys_at_start()
    before = settings.SECRET_KEY, settings.ORAS_RATER_KEY
    monkeypatch.setenv("ORAS_SECRET_KEY", "new")
    settings.SECRET_KEY = settings.ORAS_RATER_KEY = "new"
    with pytest.raises(WrongKey, match="own ORAS_RATER_KEY"):
        check_keys_at_start()
    settings.SECRET_KEY, settings.ORAS_RATER_KEY = before
    check_keys()

    settings.SECRET_KEY = "new"
    check_keys_at_start()
    settings.SECRET_KEY = before[0]
    with pytest.raises(WrongKey, match="ORAS_SECRET_KEY"):
        check_keys()


def test_a_portal_starts_during_a_rotation_and_afterwards_only_with_the_new_key(db, settings, monkeypatch):
    check_keys_at_start()
    old = settings.ORAS_CREDENTIALS_KEY
    for name, key in ("ORAS_OLD_CREDENTIALS_KEY", old), ("ORAS_CREDENTIALS_KEY", "new"):
        monkeypatch.setenv(name, key)
        setattr(settings, name, key)
    check_keys_at_start()
    run("rotate_credentials_key")
    settings.ORAS_OLD_CREDENTIALS_KEY = ""
    check_keys_at_start()
    settings.ORAS_CREDENTIALS_KEY = old
    with pytest.raises(WrongKey):
        check_keys_at_start()
