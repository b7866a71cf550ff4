"""A service as OpenStack builds them: keystonemiddleware, then oslo.policy. DELETE /PROJECT deletes a server there."""

import sys
from wsgiref.simple_server import make_server

from keystonemiddleware.auth_token import AuthProtocol
from oslo_config import cfg
from oslo_context.context import RequestContext
from oslo_policy import policy

cfg.CONF(["--config-file", sys.argv[1]], project="compute")
enforcer = policy.Enforcer(cfg.CONF)
enforcer.register_default(policy.RuleDefault("delete", "role:admin or (role:member and project_id:%(project_id)s)"))


def servers(environ, start_response):
    context = RequestContext.from_environ(environ)
    project = environ["PATH_INFO"].strip("/")
    if not enforcer.authorize("delete", {"project_id": project}, context):
        start_response("403 Forbidden", [])
        return [b""]
    start_response("200 OK", [("Content-Type", "text/plain")])
    return [f"{context.user_id} deleted a server of {project}".encode()]


server = make_server("127.0.0.1", 0, AuthProtocol(servers, {}))
print(server.server_port, flush=True)
server.serve_forever()
