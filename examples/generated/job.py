# A job for the generated Python client. The script run beside it generates that.
import os
import uuid

import openapi_client as api

TEXT = "Grüße".encode()
client = api.ApiClient(api.Configuration(host=os.environ["PARTWISE_URL"], access_token=os.environ.get("PARTWISE_TOKEN")))
uploads, files, links, anyone = api.UploadsApi(client), api.FilesApi(client), api.LinksApi(client), api.PublicApi(client)
job = str(uuid.uuid4())


def token_of(url):
    return url.rsplit("/", 1)[1]


form = uploads.create_upload(file=[("note.txt", TEXT)], expires="1d")
put = files.put_file(f"{job}/a b.txt", TEXT)
file_id = put.files[0].id
assert form.files[0].size == len(TEXT)
assert files.get_content(file_id) == TEXT
assert [file.id for file in files.list_files(folder=job).files] == [file_id]

request = links.create_request(new_request=api.NewRequest(expires_in="7d", max_bytes="10GB"))
assert request.max_bytes == 10 << 30
assert anyone.send_to_request(token_of(request.url), file=[("note.txt", TEXT)]).files[0].size == len(TEXT)

share = links.create_share(new_share=api.NewShare(upload_id=put.id, expires_in="1h"))
assert anyone.get_shared(token_of(share.url)) == TEXT

deletion = files.delete_file_with_http_info(file_id)
api.TrashApi(client).restore_trash_item(deletion.headers["Partwise-Trash"])
assert files.get_content(file_id) == TEXT
print("The Python client has done its job.")
