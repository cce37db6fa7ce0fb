# usage: python3 upload.py URL FILE...      If the server has accounts, set PARTWISE_TOKEN.
import os
import sys

import requests

url, *paths = sys.argv[1:]
token = os.environ.get("PARTWISE_TOKEN")
headers = {"Authorization": f"Bearer {token}"} if token else {}
reply = requests.post(f"{url}/api/uploads", headers=headers, files=[("file", open(path, "rb")) for path in paths])
print(reply.text)
sys.exit(0 if reply.ok else 1)
