"""The shipped nginx configuration, in front of two server processes and a tiny back end."""

import http.client
import http.server
import json
import ssl
import subprocess
import threading
import time
from contextlib import ExitStack

import pytest
import trustme

from mobileauth import client
from tests.support.actors import PIN, Phone, Product, Visitor, link_in
from tests.support.databases import Database
from tests.support.programs import ROOT, find, free_port, is_listening, wait_for
from tests.support.servers import Server, relay


class Echo(http.server.BaseHTTPRequestHandler):
    def do_GET(self):
        self.rfile.read(int(self.headers.get("Content-Length", 0)))
        body = json.dumps([[name.lower(), value] for name, value in self.headers.items()]).encode()
        self.send_response(200)
        self.send_header("Content-Type", "application/json")
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body)

    do_POST = do_GET

    def log_message(self, *arguments):
        pass


def write_config(folder, port, servers, backend_port):
    """The shipped file with only its addresses, name and paths changed."""
    shipped = (ROOT / "deploy/nginx.conf").read_text()
    for old, new in {
        "listen 80;": f"listen 127.0.0.1:{free_port()};",
        "listen 443": f"listen 127.0.0.1:{port}",
        ":6543;": f":{servers[0].port};",
        ":6544;": f":{servers[1].port};",
        ":8080;": f":{backend_port};",
        "login.example.com": "127.0.0.1",
        "/etc/ssl/mobileauth": str(folder),
        "/var/log/nginx": str(folder),
    }.items():
        assert old in shipped
        shipped = shipped.replace(old, new)
    kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    temporary = "".join(f"{kind}_temp_path {folder}/{kind};" for kind in kinds)
    (folder / "nginx.conf").write_text(
        f"daemon off; master_process off; pid {folder}/nginx.pid; events {{}}\n"
        f"http {{ access_log off; {temporary}\n{shipped} }}"
    )


@pytest.fixture(scope="module")
def front(tmp_path_factory):
    nginx, folder, port = find("nginx"), tmp_path_factory.mktemp("nginx"), free_port()
    authority, tls = trustme.CA(), ssl.create_default_context()
    authority.configure_trust(tls)
    certificate = authority.issue_cert("127.0.0.1")
    certificate.cert_chain_pems[0].write_to_path(folder / "fullchain.pem")
    certificate.private_key_pem.write_to_path(folder / "privkey.pem")

    front = Product()
    front.folder, front.url = folder, f"https://127.0.0.1:{port}"
    front.database = Database(f"sqlite:///{folder}/mobileauth.sqlite")
    through = relay(lambda: http.client.HTTPSConnection("127.0.0.1", port, context=tls, timeout=30))
    front.app, front.tls = through, tls
    with ExitStack() as stack:
        backend = stack.enter_context(http.server.HTTPServer(("127.0.0.1", 0), Echo))
        threading.Thread(target=backend.serve_forever, daemon=True).start()
        stack.callback(backend.shutdown)
        settings = {"public_url": front.url, "trusted_proxies": "127.0.0.1"}
        servers = [Server(folder, front.database, **settings) for _ in range(2)]
        for server in servers:
            stack.callback(server.start().stop)
        write_config(folder, port, servers, backend.server_port)
        command = [nginx, "-c", folder / "nginx.conf", "-e", folder / "error.log"]
        stack.callback(stack.enter_context(subprocess.Popen(command)).terminate)
        wait_for(lambda: is_listening(port))
        yield front


@pytest.fixture(autouse=True)
def send_secure_cookies(monkeypatch):
    for actor in (Phone, Visitor):

        def init(self, *arguments, real=actor.__init__, **options):
            real(self, *arguments, **options)
            self.http.extra_environ["wsgi.url_scheme"] = "https"

        monkeypatch.setattr(actor, "__init__", init)


def test_only_a_live_token_reaches_the_back_end(front):
    phone = front.registered()
    forged = {"X-Auth-User": "admin", "X-Auth-User-Id": "1", "X-Auth-Customer": "Other"}
    refused = phone.http.get("/backend/a.html", headers=forged, status=401)
    assert refused.json["errorCode"] == "invalid_token"

    headers = {**forged, "x-user-id": phone.token(), "Cookie": "a=b"}
    for send in (phone.http.get, phone.http.post):
        seen = send("/backend/orders", {"a": "b"}, headers=headers).json
        assert sorted(pair for pair in seen if pair[0].startswith(("x-auth", "x-user", "coo"))) == [
            ["x-auth-customer", "Example%20Corp"],
            ["x-auth-division", "North"],
            ["x-auth-user", "north.user"],
            ["x-auth-user-id", "3"],
        ]

    front.visitor("north.user").act("remove")
    phone.http.get("/backend/orders", headers=headers, status=401)


def test_the_callers_address_cannot_be_forged(front):
    body, forged = {"deviceFootprint": "12345678"}, {"X-Forwarded-For": "192.0.2.1"}
    front.phone().send("POST", "GetRegistrationCode", body, headers=forged)
    assert set(front.database.column("SELECT address FROM registration_codes")) == {"127.0.0.1"}


def test_nginxs_own_refusal_is_json(front):
    assert front.phone("x" * 70_000).check()["errorCode"] == "too_large"


def test_a_links_token_stays_out_of_nginxs_logs(front):
    link = link_in(front.visitor("admin").post(f"{front.user_path('south.user')}/link").text)
    front.visitor().get(link)
    wait_for(lambda: "/set-password" in (front.folder / "mobileauth.log").read_text())
    assert not any(link[-64:] in log.read_text() for log in front.folder.glob("*.log"))


def test_a_keyed_phone_with_a_wrong_clock_reaches_the_back_end(front):
    key = client.DeviceKey.generate()
    phone = client.Phone(front.url, key=key, tls=front.tls)
    front.visitor("other.user").register(phone.get_registration_code().code)
    token = phone.login_by_pin(PIN).token

    late = client.Phone(front.url, key=key, tls=front.tls, clock=lambda: 0)
    late.token = token
    response = late.request("POST", "/backend/a%20b?page=2", {"a": 1})
    assert ["x-auth-user", "other.user"] in json.loads(response.body)

    send = front.phone().http.get
    send("/backend/orders", headers={"x-user-id": token}, status=401)
    proof = key.prove("GET", f"{front.url}/backend/orders", time.time(), token)
    headers = {"x-user-id": token, "DPoP": proof}
    lie = {"X-Original-URL": f"{front.url}/backend/orders"}
    send("/backend/secrets", headers=headers | lie, status=401)
    send("/backend/orders", headers=headers)
    assert send("/backend/orders", headers=headers, status=401).json["errorCode"] == (
        "invalid_dpop_proof"
    )
