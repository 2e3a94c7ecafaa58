"""Throwaway databases of both kinds."""

import itertools
import os
import shutil
import subprocess
import tempfile
from pathlib import Path

from sqlalchemy import NullPool, create_engine, text

from tests.support.programs import find, free_port


class Database:
    """Reached as an operator would: by plain SQL, apart from the application's engine."""

    def __init__(self, url):
        self.url = url
        self.is_sqlite = url.startswith("sqlite")
        self.engine = create_engine(url, poolclass=NullPool)

    def sql(self, statement, **values):
        with self.engine.begin() as connection:
            result = connection.execute(text(statement), values)
            return [tuple(row) for row in result] if result.returns_rows else None

    def column(self, statement, **values):
        return [row[0] for row in self.sql(statement, **values)]

    def count(self, rows, **values):
        return self.column(f"SELECT count(*) FROM {rows}", **values)[0]


class Cluster:
    """A PostgreSQL server on a Unix socket, in a temporary folder."""

    def __init__(self, options="-c fsync=off -c timezone=America/Los_Angeles"):
        versions = sorted(Path("/usr/lib/postgresql").glob("*/bin"), reverse=True)
        self.bin = find("initdb", also_in=versions).resolve().parent
        self.folder = Path(tempfile.mkdtemp(prefix="mobileauth-pg-"))
        self.port = free_port()
        self.options = f"-p {self.port} -h '' -k {self.folder} {options}"
        self.numbers = itertools.count()
        # PostgreSQL refuses to run as root.
        self.user = "nobody" if os.geteuid() == 0 else None
        if self.user:
            shutil.chown(self.folder, self.user)

    def __enter__(self):
        self._run("initdb", "-U", "postgres", "-A", "trust", "-E", "UTF8", "--no-locale", "-N")
        self.start()
        return self

    def __exit__(self, *error):
        self.stop()
        shutil.rmtree(self.folder)

    def _run(self, program, *arguments, check=True):
        command = [self.bin / program, "-D", self.folder / "data", *arguments]
        subprocess.run(command, user=self.user, cwd=self.folder, check=check, capture_output=True)

    def start(self):
        self._run("pg_ctl", "start", "-w", "-l", self.folder / "log", "-o", self.options)

    def stop(self):
        self._run("pg_ctl", "stop", "-w", "-m", "immediate", check=False)

    def new_database(self):
        name = f"test{next(self.numbers)}"
        url = f"postgresql+psycopg://postgres@/{{}}?host={self.folder}&port={self.port}"
        engine = create_engine(
            url.format("postgres"), isolation_level="AUTOCOMMIT", poolclass=NullPool
        )
        with engine.connect() as connection:
            connection.execute(text(f"CREATE DATABASE {name}"))
        return Database(url.format(name))
