"""The store on PostgreSQL: its own tests, which ctest runs on SQLite, and how it connects."""
import subprocess

import pytest

from cities import refused
from processes import BIN, ENVIRONMENT, Postgres


def test_postgres_passes_the_store_tests(postgres):
    url = postgres.new_database()
    subprocess.run([BIN / "store_test"], check=True,
                   env={**ENVIRONMENT, "CITYGEN_TEST_POSTGRES": url})
    assert postgres.sql(url, "SELECT version FROM citygen_format") == "2"


def test_the_usual_variables_fill_in_the_url(start, postgres):
    url = postgres.new_database()
    server = start(store="postgresql://", env={"PGHOST": postgres.host, "PGPORT": postgres.port,
                                               "PGUSER": "citygen",
                                               "PGDATABASE": url.rsplit("/", 1)[1]})
    server.client().upload("", b"x")
    assert postgres.sql(url, "SELECT count(*) FROM citygen_assets") == "1"


def test_of_several_hosts_a_standby_is_passed_over(start, postgres):
    with Postgres() as standby:
        start(store=standby.url()).stop()
        standby.become_standby()
        url = postgres.url().replace("@", f"@{standby.host}:{standby.port},")
        start(store=url).client().upload("", b"x")
    assert postgres.sql(postgres.url(), "SELECT count(*) FROM citygen_assets") == "1"


@pytest.mark.parametrize("state, code", [("XX000", "UNAVAILABLE"), ("XX001", "DATA_LOSS"),
                                         ("XX002", "DATA_LOSS"), ("53100", "RESOURCE_EXHAUSTED")])
def test_a_refused_upload_has_the_right_code_and_leaves_no_parts(start, postgres, state, code):
    url = postgres.new_database()
    client = start(store=url).client()
    postgres.sql(url, "CREATE FUNCTION refuse() RETURNS trigger LANGUAGE plpgsql AS"
                      f" $$ BEGIN RAISE SQLSTATE '{state}'; END $$;"
                      " CREATE TRIGGER third BEFORE INSERT ON citygen_asset_parts FOR EACH ROW"
                      " WHEN (NEW.part = 2) EXECUTE FUNCTION refuse()")
    with refused(code):
        client.upload("", bytes(3 << 20))
    assert postgres.sql(url, "SELECT count(*) FROM citygen_asset_parts") == "0"
