"""Who may speak to the desk, and what a browser may do with its answers."""

import hashlib
import hmac
import ipaddress
import secrets
import socket
from dataclasses import dataclass, field
from http import HTTPStatus
from urllib.parse import urlsplit

from flask import Response, abort, request

from cenik_schemas.messages import Message

LOOPBACK = "127.0.0.1"
EVERY_ADDRESS = ("0.0.0.0", "::")
READING = ("GET", "HEAD")
HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
        "form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
    ),
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cross-Origin-Opener-Policy": "same-origin",
}


@dataclass(frozen=True)
class Guard:
    host: str = LOOPBACK  # the address or name that the desk listens on
    token: str = field(default_factory=lambda: secrets.token_urlsafe(24))

    @property
    def cookie(self) -> str:
        """Browsers share cookies between ports, so each desk's has a name of its own."""
        return f"cenik-desk-{hashlib.sha256(self.token.encode()).hexdigest()[:8]}"

    def admit(self) -> None:
        if not self._is_own_name(request.host):
            abort(HTTPStatus.FORBIDDEN, Message("The desk does not answer under this name."))
        if not (self._carries_token() or self._is_token(request.cookies.get(self.cookie, ""))):
            abort(HTTPStatus.FORBIDDEN, Message("Open the whole address that was printed when the desk started."))
        if request.method not in READING and not self._comes_from_the_desk():
            abort(HTTPStatus.FORBIDDEN, Message("The desk takes forms only from its own pages."))

    def seal(self, response: Response) -> Response:
        response.headers.update(HEADERS)
        response.headers.setdefault("Cache-Control", "no-store")
        if self._carries_token() and response.status_code != HTTPStatus.FORBIDDEN:
            response.set_cookie(self.cookie, self.token, httponly=True, samesite="Strict")
        return response

    def _is_token(self, text: str) -> bool:
        return hmac.compare_digest(text.encode(errors="replace"), self.token.encode())

    def _carries_token(self) -> bool:
        return self._is_token(request.args.get("token", ""))

    def _is_own_name(self, host: str) -> bool:
        """Any other name may be a stranger's, pointed at this machine so that their page can read the answers."""
        try:
            name = urlsplit(f"//{host}").hostname or ""
        except ValueError:
            return False
        if self.host in EVERY_ADDRESS:
            return name in ("localhost", socket.gethostname().lower()) or _is_address(name)
        return name in (self.host.lower(), "localhost")

    def _comes_from_the_desk(self) -> bool:
        """A browser names the page that posts. A program names none, and has to give the token itself."""
        if request.headers.get("Sec-Fetch-Site", "same-origin") != "same-origin":
            return False
        if request.origin is None:
            return self._carries_token()
        return request.origin.partition("://")[2] == request.host


def _is_address(name: str) -> bool:
    try:
        ipaddress.ip_address(name)
    except ValueError:
        return False
    return True
