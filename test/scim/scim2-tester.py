"""Runs scim2-tester against the SCIM URL in argv, with the key in SCIM_KEY, and prints its results as JSON."""

import json
import os
import sys

from httpx2 import Client
from scim2_client.engines.httpx2 import SyncSCIMClient
from scim2_tester import check_server

http = Client(base_url=sys.argv[1], headers={"Authorization": f"Bearer {os.environ['SCIM_KEY']}"}, trust_env=False)
results = check_server(SyncSCIMClient(http), seed=1)
json.dump([{"status": each.status.name, "title": each.title, "reason": each.reason} for each in results], sys.stdout)
