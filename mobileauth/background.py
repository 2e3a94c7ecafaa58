"""Work that no request waits for. Every server process does it; doing it twice is harmless."""

import logging
import threading
import time
from collections.abc import Callable
from typing import Any

from pyramid.events import ApplicationCreated
from sqlalchemy.exc import DBAPIError

from mobileauth import db
from mobileauth.runtime import Runtime
from mobileauth.services import pruning

log = logging.getLogger(__name__)

PRUNE_EVERY_SECONDS = 60


def prune(runtime: Runtime) -> dict[str, int]:
    """Delete all that has expired, a batch a transaction, and say how much of each kind."""
    totals = dict.fromkeys(pruning.KINDS, 0)
    for kind in totals:
        while True:
            with runtime.transaction() as work:
                deleted = pruning.prune_batch(work, kind)
            totals[kind] += deleted
            if deleted < pruning.BATCH_SIZE:
                break
            # SQLite's waiting writers poll, so they need a gap in which to find the lock free.
            time.sleep(0.02)
    return totals


def _start(job: Callable[[Runtime], object], runtime: Runtime, seconds: float) -> None:
    def repeat() -> None:
        while True:
            try:
                job(runtime)
            except DBAPIError as error:
                log.warning("%s will be tried again: %s", job.__name__, db.cause_of(error))
            except Exception:
                log.exception("%s failed", job.__name__)
            time.sleep(seconds)

    threading.Thread(target=repeat, name=job.__name__, daemon=True).start()


def _start_jobs(event: ApplicationCreated) -> None:
    runtime = event.app.registry.runtime
    _start(prune, runtime, PRUNE_EVERY_SECONDS)


def includeme(config: Any) -> None:
    if config.registry.runtime.settings.background_jobs:
        config.add_subscriber(_start_jobs, ApplicationCreated)
