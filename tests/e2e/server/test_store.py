"""The store on PostgreSQL: its own tests, which ctest runs on SQLite, and how it connects."""
import subprocess

from processes import BIN, ENVIRONMENT, Postgres


def test_postgres_passes_the_store_tests(postgres):
    url = postgres.new_database()
    subprocess.run([BIN / "store_test"], check=True,
                   env={**ENVIRONMENT, "CITYGEN_TEST_POSTGRES": url})
    assert postgres.sql(url, "SELECT version FROM citygen_format") == "1"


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
