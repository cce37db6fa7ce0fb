# usage: python3 upload.py URL FILE...
import sys

import requests

url, *paths = sys.argv[1:]
reply = requests.post(f"{url}/api/uploads", files=[("file", open(path, "rb")) for path in paths])
print(reply.text)
sys.exit(0 if reply.ok else 1)
