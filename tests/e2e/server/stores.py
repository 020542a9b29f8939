"""Reaches into a store behind its server's back, in SQL that SQLite and PostgreSQL both take."""
import contextlib
import os
import shutil
import sqlite3
import tempfile


class Store:
    def __init__(self, location, postgres=None):
        self.location, self.postgres = str(location), postgres

    def __str__(self):
        return self.location

    def literal(self, value):
        if isinstance(value, bytes):
            return f"'\\x{value.hex()}'::bytea" if self.postgres else f"x'{value.hex()}'"
        return f"'{value}'" if isinstance(value, str) else str(value)

    def sql(self, statement, *values):
        """The first value of the result, as text. Each {} stands for one of `values`."""
        statement = statement.format(*map(self.literal, values))
        if self.postgres:
            return self.postgres.sql(self.location, statement)
        with contextlib.closing(sqlite3.connect(self.location, timeout=60)) as database, database:
            return str((database.execute(statement).fetchone() or [""])[0])

    def count(self, rows):
        return int(self.sql(f"SELECT count(*) FROM citygen_{rows}"))

    def of_city(self, city_id):
        """The condition on its rows."""
        return "city = " + self.sql("SELECT city FROM citygen_cities WHERE id = {}",
                                    city_id.encode())

    def change(self, table, column, where, old, new):
        """Replaces some bytes in one row."""
        as_hex = f"encode({column}, 'hex')" if self.postgres else f"hex({column})"
        value = bytes.fromhex(self.sql(f"SELECT {as_hex} FROM citygen_{table} WHERE {where}"))
        assert old in value
        self.sql(f"UPDATE citygen_{table} SET {column} = {{}} WHERE {where}",
                 value.replace(old, new, 1))

    def fill_from(self, file):
        """With the very tables and rows of a SQLite store, in whatever format it has."""
        if not self.postgres:
            shutil.copyfile(file, self.location)
            return
        with contextlib.closing(sqlite3.connect(f"file:{file}?immutable=1", uri=True)) as source, \
                tempfile.NamedTemporaryFile("w") as script:
            for kind, name, definition in source.execute(
                    "SELECT type, name, sql FROM sqlite_master WHERE sql IS NOT NULL").fetchall():
                print(definition, ";", file=script)
                for row in source.execute(f"SELECT * FROM {name}") if kind == "table" else []:
                    print(f"INSERT INTO {name} VALUES ({', '.join(map(self.literal, row))});",
                          file=script)
            script.flush()
            os.chmod(script.name, 0o644)
            self.postgres.sql(self.location, f"\\i {script.name}")
