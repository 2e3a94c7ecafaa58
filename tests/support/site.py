"""The application in this process."""

import mobileauth
from mobileauth.models import Base
from mobileauth.services import demo
from tests.support.actors import PASSWORD, Product

KEY = "key-for-tests-0123456789abcdefghijklmnop"

# Hashing at full strength would take most of the suite's time. Real servers in tests use it.
SETTINGS = {
    "self_setup": "true",
    "secret_keys": KEY,
    "phone_page": "true",
    "argon2_memory_kib": "128",
    "argon2_time_cost": "1",
}


class Site(Product):
    def __init__(self, database, **settings):
        self.database = database
        self.settings = {**SETTINGS, "database_url": database.url, **settings}
        self.app = mobileauth.main({}, **{f"mobileauth.{k}": v for k, v in self.settings.items()})
        self.runtime = self.app.registry.runtime

    def reset(self):
        with self.runtime.transaction() as work:
            for table in reversed(Base.metadata.sorted_tables):
                work.run(table.delete())
            demo.fill(work, PASSWORD)
