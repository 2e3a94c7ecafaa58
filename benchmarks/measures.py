"""Each measure, with its baseline and its target."""

import itertools
import statistics
import subprocess
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from benchmarks import dataset, load, processes, wire
from benchmarks.dataset import Sample
from benchmarks.load import Timings
from benchmarks.processes import Server
from mobileauth.client import Dossier
from tests.support.databases import Database
from tests.support.programs import BIN

DIVISION = "/setup/customers/1/divisions/1"


@dataclass(frozen=True)
class Site:
    folder: Path
    database: Database
    devices: int

    def calls(
        self, make: Callable[[Sample], wire.Call], keyed: bool = False
    ) -> Iterator[wire.Call]:
        seed = f"{make.__name__} {time.time()}"
        return map(make, dataset.samples(self.devices, keyed=keyed, seed=seed))

    def verifies(self, server: Server, keyed: bool = False) -> Iterator[wire.Call]:
        """Over 500 tokens that have just been used, as those of apps in use have."""
        pool = list(itertools.islice(dataset.samples(self.devices, keyed=keyed, seed="pool"), 500))
        with wire.Connection(server.port) as connection:
            for sample in pool:
                connection.time(wire.verify(sample))
        return map(wire.verify, itertools.cycle(pool))


def report(what: str, figure: str, is_met: bool | None = None, detail: object = "") -> None:
    verdict = {True: "ok", False: "MISSED", None: ""}[is_met]
    print(f"  {what:48}{figure:>10}  {verdict:7}{detail}", flush=True)


def _kind(keyed: bool) -> str:
    return ", keyed" if keyed else ""


def _admin(server: Server) -> Dossier:
    return Dossier(server.url, dataset.username(1), dataset.PASSWORD, timeout=120)


@processes.noting_steal()
def cheap_calls(site: Site, server: Server) -> None:
    contenders = {
        "empty Cornice view": itertools.repeat(wire.empty()),
        "CheckDeviceRegistered": site.calls(wire.check),
        "Verify": site.verifies(server),
        "Verify, a token's first in a minute": site.calls(wire.verify),
        "CheckDeviceRegistered, keyed": site.calls(wire.check, keyed=True),
        "Verify, keyed": site.verifies(server, keyed=True),
    }
    results = load.in_turns({n: (server.port, calls) for n, calls in contenders.items()}, 30, 100)
    baseline = results.pop("empty Cornice view")
    report("empty Cornice view", "", detail=baseline)
    for name, timings in results.items():
        ratio = timings.rate / baseline.rate
        report(f"{name} / empty", f"{ratio:.2f}", ratio >= 0.5, timings)


def _logins(site: Site, keyed: bool, seconds: float, hash_seconds: float) -> list[wire.Call]:
    """Twice as many as the cores could hash."""
    enough = int(2 * seconds * load.CORES / hash_seconds) + 200
    return list(itertools.islice(site.calls(wire.login, keyed), enough))


@processes.noting_steal()
def logins(site: Site, servers: Sequence[Server]) -> None:
    ports, hashing = [server.port for server in servers], load.bare_hash()
    one_hash = load.for_seconds([hashing], 1).p50
    bare, served = Timings(), {False: Timings(), True: Timings()}
    for _ in range(6):
        bare.add(load.for_seconds([hashing] * load.CORES, 2))
        for keyed, timings in served.items():
            calls = _logins(site, keyed, 2, one_hash)
            with load.callers(ports, 4 * load.CORES, calls) as steps:
                timings.add(load.for_seconds(steps, 2))
    report(f"bare Argon2id on {load.CORES} cores", "", detail=bare)
    for keyed, timings in served.items():
        ratio = timings.rate / bare.rate
        report(f"LoginByPin{_kind(keyed)} / bare Argon2id", f"{ratio:.2f}", ratio >= 0.85, timings)

    for keyed in served:
        verifies, during = site.verifies(servers[0], keyed), Timings()
        with (
            load.callers(ports, 64, _logins(site, keyed, 10, one_hash)) as steps,
            load.flat_out(steps) as flood,
            wire.Connection(ports[0]) as connection,
        ):
            end = time.perf_counter() + 8
            while time.perf_counter() < end:
                during.latencies.append(connection.time(next(verifies)))
                time.sleep(0.005)
        hashes = during.p99 / one_hash
        report(
            f"Verify{_kind(keyed)} p99 behind 64 logins, in hashes",
            f"{hashes:.2f}",
            hashes < 2,
            f"p50 {during.p50 * 1000:.1f} ms, p99 {during.p99 * 1000:.1f} ms; "
            f"one hash {one_hash * 1000:.1f} ms; {flood.rate:.0f} logins/s",
        )


def _pages(server: Server) -> dict[str, Iterator[wire.Call]]:
    cookie = _admin(server).cookie
    pages = {
        "Mobile tab": ("/dossier/devices", "Phone 10<"),
        "Customers": ("/setup/customers", "Customer 9"),
        "Divisions": ("/setup/customers/1/divisions", "Division 9"),
        "Users": ("/setup/users", 'rel="next"'),
        "a division's Users": (f"{DIVISION}/users", 'rel="next"'),
        "a division's Devices": (f"{DIVISION}/devices", 'rel="next"'),
        "Activity": ("/setup/activity", 'rel="next"'),
    }
    return {
        name: itertools.repeat(wire.page(path, cookie, text))
        for name, (path, text) in pages.items()
    }


@processes.noting_steal()
def scale(small: tuple[Site, Server], large: tuple[Site, Server]) -> None:
    def calls(site: Site, server: Server) -> dict[str, Iterator[wire.Call]]:
        return {
            "CheckDeviceRegistered": site.calls(wire.check),
            "Verify": site.verifies(server),
            "LoginByPin": site.calls(wire.login),
            **_pages(server),
        }

    few, many = calls(*small), calls(*large)
    for name in few:
        contenders = {"few": (small[1].port, few[name]), "many": (large[1].port, many[name])}
        each = 50 if name in ("CheckDeviceRegistered", "Verify") else 3
        results = load.in_turns(contenders, 30, each)
        ratio = results["many"].p50 / results["few"].p50
        report(f"{name}: median, large / small", f"{ratio:.2f}", ratio <= 1.2, results["many"])


def searches(site: Site, server: Server) -> None:
    """The slowest kind: those that must read everything to find nearly nothing."""
    cookie, name = _admin(server).cookie, dataset.username(1)
    for what, path, expected in (
        (f"search among {site.devices // 10:,} users", f"/setup/users?q={name}", f">{name}</a>"),
        ("a division's locked devices", f"{DIVISION}/devices?show=locked", ">Locked</span>"),
    ):
        call = wire.page(path, cookie, expected)
        timings = load.in_turns({what: (server.port, itertools.repeat(call))}, 20, 1)[what]
        report(what, f"{timings.p50 * 1000:.0f} ms", detail=timings)


def start_and_idle(site: Site) -> None:
    starts, sizes = [], []
    for _ in range(5):
        with processes.serving(site.folder, site.database.url) as server:
            starts.append(server.seconds_to_first_reply)
            sizes.append(server.mebibytes())
    seconds = statistics.median(starts)
    report(
        "start to first reply", f"{seconds:.2f} s", seconds < 1.5, f"slowest {max(starts):.2f} s"
    )
    report("memory, idle", f"{max(sizes):.0f} MiB", max(sizes) < 100)


def memory_after_load(server: Server) -> None:
    peak = server.mebibytes(peak=True)
    report(
        "memory, peak", f"{peak:.0f} MiB", peak < 200, f"{server.mebibytes():.0f} MiB afterwards"
    )


def switch_off(site: Site) -> None:
    doomed = "devices JOIN users ON users.id = user_id WHERE division_id = 1"
    count, path = site.database.count(doomed), f"{DIVISION}/mobile"
    numbers = {"max_failed_attempts": "3", "lockout_minutes": "5", "block_after_failures": "20"}
    with processes.serving(site.folder, site.database.url) as server, _admin(server) as admin:
        admin.page(path)
        before, started = server.mebibytes(), time.perf_counter()
        admin.submit("/setup", path, confirm_mobile_enabled="yes", **numbers)
        seconds, growth = time.perf_counter() - started, server.mebibytes(peak=True) - before
        read = processes.read_from_disk(server)
    assert site.database.count(doomed) == 0
    assert site.database.count("audit_events WHERE action = 'device_removed'") == count
    detail = f"memory grew by at most {growth:.0f} MiB; the server read {read:.0f} MiB from disk"
    report(f"switching off {count:,} devices", f"{seconds:.2f} s", seconds < 5, detail)


def user_import(site: Site, count: int) -> None:
    file, before = site.folder / "users.csv", site.database.count("users")
    rows = (
        f"new.{dataset.username(n)},New User {n},new{n}@example.com,Imported,Division {n % 100}\n"
        for n in range(count)
    )
    file.write_text("username,name,email,customer,division\n" + "".join(rows))
    command = [BIN / "mobileauth", "users", "import", file, "--config", "production.ini"]
    # With a mail server set, so that each user's invitation is queued. Nothing connects to it.
    mail = {"MOBILEAUTH_SMTP_HOST": "127.0.0.1", "MOBILEAUTH_MAIL_FROM": "login@example.com"}
    env, started = processes.settings(site.database.url) | mail, time.perf_counter()
    subprocess.run(command, cwd=site.folder, env=env, check=True, capture_output=True, timeout=600)
    seconds = time.perf_counter() - started
    assert site.database.count("users") - before == site.database.count("queued_mail") == count
    report(f"importing {count:,} users", f"{seconds:.1f} s", seconds < 60)
