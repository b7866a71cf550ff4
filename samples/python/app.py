"""AVIS's app. It has no code for sign-in or access: the proxy lets in only those who may have the discount."""

import sys
from html import escape
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import unquote

PAGE = """<!doctype html><html lang="en"><meta charset="utf-8"><title>AVIS</title>
<h1>10% off for {user}</h1>
<form method="post" action="/_cttm/logout"><button>Sign out</button></form>"""


class Discount(BaseHTTPRequestHandler):
    def do_GET(self):
        self.send_response(200)
        self.send_header("Content-Type", "text/html; charset=utf-8")
        self.send_header("Cache-Control", "no-store")
        self.end_headers()
        self.wfile.write(PAGE.format(user=escape(unquote(self.headers["X-User-Id"]))).encode())


# It believes the header, so only the proxy may reach it.
ThreadingHTTPServer(("127.0.0.1", int(sys.argv[1])), Discount).serve_forever()
