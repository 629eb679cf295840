"""Checks renewd's webhooks and mail against other people's implementations, all on loopback.

Usage: notifications.py RENEWD FOLDER
"""

import asyncio
import email
import email.policy
import json
import logging
import os
import queue
import shlex
import ssl
import subprocess
import sys
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from email.message import EmailMessage
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Any

import trustme
from aiosmtpd.smtp import SMTP, AuthResult, Envelope, LoginPassword, Session
from standardwebhooks.webhooks import Webhook, WebhookVerificationError

HOST = "127.0.0.1"
PASSWORD = "pass word 密"
PATIENCE_SECONDS = 120

Post = tuple[bytes, dict[str, str]]


def expect(found: object, wanted: object) -> None:
    if found != wanted:
        sys.exit(f"expected {wanted!r}, found {found!r}")


def expect_within(text: str, part: str) -> None:
    if part not in text:
        sys.exit(f"expected {part!r} within {text!r}")


class Renewd:
    """The binary, on a database in a folder."""

    def __init__(self, binary: str, folder: Path) -> None:
        self.command = [binary, "--json", "--db", str(folder / "renewd.db")]
        self.environment = {name: value for name, value in os.environ.items() if not name.startswith("RENEWD_")}

    def call(self, line: str, status: int = 0, **variables: str) -> Any:
        environment = self.environment | variables
        done = subprocess.run(self.command + shlex.split(line), env=environment, stdout=subprocess.PIPE, check=False)
        expect((line, done.returncode, done.stdout), (line, status, done.stdout))
        return json.loads(done.stdout)

    @contextmanager
    def serving(self, flags: str, **variables: str) -> Iterator[None]:
        command = [*self.command, "serve", "--listen", f"{HOST}:0", *shlex.split(flags)]
        environment = self.environment | {"RENEWD_LOG": "warn"} | variables
        with subprocess.Popen(command, env=environment, stdout=subprocess.PIPE, text=True) as server:
            try:
                expect_within(server.stdout.readline() if server.stdout else "", "http://")
                yield
            finally:
                server.terminate()
        expect(server.returncode, 0)


class MailServer:
    """aiosmtpd, which takes mail only over TLS and after a sign-in."""

    def __init__(self, context: ssl.SSLContext, security: str) -> None:
        self.letters: queue.Queue[EmailMessage] = queue.Queue()
        loop, implicit = asyncio.new_event_loop(), security == "tls"

        def protocol() -> SMTP:
            return SMTP(
                self,
                hostname="mail.test",
                loop=loop,
                tls_context=None if implicit else context,
                require_starttls=not implicit,
                authenticator=self.authenticate,
                auth_required=True,
                # aiosmtpd knows only of the TLS that it started itself.
                auth_require_tls=not implicit,
            )

        server = loop.run_until_complete(loop.create_server(protocol, HOST, 0, ssl=context if implicit else None))
        threading.Thread(target=loop.run_forever, daemon=True).start()
        port = server.sockets[0].getsockname()[1]
        self.flags = f"--smtp-host {HOST} --smtp-port {port} --smtp-security {security} --smtp-user billing"
        self.flags += " --mail-from '计费 <billing@seller.test>' --mail-in-sandbox"

    def authenticate(self, _server: SMTP, _session: Session, _envelope: Envelope, _way: str, given: Any) -> AuthResult:
        return AuthResult(success=given == LoginPassword(b"billing", PASSWORD.encode()), handled=False)

    async def handle_DATA(self, _server: SMTP, _session: Session, envelope: Envelope) -> str:
        self.letters.put(email.message_from_bytes(envelope.original_content or b"", policy=email.policy.default))
        return "250 OK"


def start_receiver(context: ssl.SSLContext) -> tuple[str, queue.Queue[Post]]:
    posts: queue.Queue[Post] = queue.Queue()

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self) -> None:
            posts.put((self.rfile.read(int(self.headers["content-length"])), dict(self.headers)))
            self.send_response_only(204)
            self.end_headers()

    server = ThreadingHTTPServer((HOST, 0), Handler)
    server.socket = context.wrap_socket(server.socket, server_side=True)
    threading.Thread(target=server.serve_forever, daemon=True).start()
    return f"https://{HOST}:{server.server_port}/hook", posts


def verifies(secret: str, body: bytes, headers: dict[str, str]) -> bool:
    try:
        Webhook(secret).verify(body, headers)
    except WebhookVerificationError:
        return False
    return True


def check_webhooks(renewd: Renewd, context: ssl.SSLContext, authority: Path) -> None:
    url, posts = start_receiver(context)
    first = renewd.call(f"webhook add platform {url}")["secret"]
    renewd.call("account create 客户 --currency CNY")
    expect(renewd.call("run")["sent"]["webhooks"], 0)
    expect_within(renewd.call("webhook show platform")["last_error"], "certificate")

    renewd.call("webhook replay platform --failed")
    with renewd.serving("", SSL_CERT_FILE=str(authority)):
        body, headers = posts.get(timeout=PATIENCE_SECONDS)
        expect(Webhook(first).verify(body, headers)["account"], "客户")
        expect(verifies(first, body.replace(b"CNY", b"USD"), headers), False)

        second = renewd.call("webhook rotate platform")["secret"]
        expect(verifies(second, body, headers), False)
        renewd.call("account topup 客户 5")
        body, headers = posts.get(timeout=PATIENCE_SECONDS)
        expect([verifies(secret, body, headers) for secret in (first, second)], [True, True])
    renewd.call("webhook remove platform")


def check_mail(renewd: Renewd, context: ssl.SSLContext, authority: Path, security: str) -> None:
    server = MailServer(context, security)
    trusting, test = f"{server.flags} --smtp-ca-file {shlex.quote(str(authority))}", "mail test me@seller.test"
    untrusted = renewd.call(f"{test} {server.flags}", 1, RENEWD_SMTP_PASSWORD=PASSWORD)
    expect_within(untrusted["error"]["message"], "certificate")
    expect_within(renewd.call(f"{test} {trusting}", 1, RENEWD_SMTP_PASSWORD="wrong")["error"]["message"], "535")

    with renewd.serving(trusting, RENEWD_SMTP_PASSWORD=PASSWORD):
        renewd.call(f"account create {security} --currency CNY --language zh --email {security}@customer.test")
        renewd.call(f"account set {security} --low-balance 10")
        renewd.call(f"account topup {security} 20")
        renewd.call(f"account adjust {security} -15 --reason fee")
        letter = server.letters.get(timeout=PATIENCE_SECONDS)
    expect((letter["To"], letter["From"]), (f"{security}@customer.test", "计费 <billing@seller.test>"))
    expect(letter["Subject"], f"【沙箱】余额不足提醒（账户 {security}）")
    expect_within(letter.get_content(), "已低于 10.00 CNY")
    expect([defect for header in letter.values() for defect in header.defects], [])
    expect((letter.defects, server.letters.qsize()), ([], 0))


def main() -> None:
    # The servers would report each connection that is refused on purpose.
    logging.disable()
    warnings.filterwarnings("ignore", module="aiosmtpd")
    folder = Path(sys.argv[2])
    renewd, authority = Renewd(sys.argv[1], folder), folder / "authority.pem"
    issuer, context = trustme.CA(), ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    issuer.issue_cert(HOST).configure_cert(context)
    issuer.cert_pem.write_to_path(authority)

    renewd.call("init --test-clock 2020-01-01T00:00:00Z")
    check_webhooks(renewd, context, authority)
    for security in ("starttls", "tls"):
        check_mail(renewd, context, authority, security)
    print("Signatures verify, and mail arrives over STARTTLS and TLS.")


if __name__ == "__main__":
    main()
