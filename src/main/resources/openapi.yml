# Served at /api/openapi.json and /api/docs. OpenApiTest holds it to the routes and their real replies.
openapi: 3.1.0
info:
  title: Partwise
  version: 2.0.0
  description: >-
    An upload is what one request brought: fields, a JSON value and files. It is stored whole or not at all, and a 2xx
    means that it is on disk. With accounts, send Basic credentials or a bearer token. Lists are newest first,
    and refuse a parameter that they do not know, unless it starts with an underscore.
    A size or a duration that is described as a string may also be sent as a JSON number.
    A route that takes the header Partwise-Space also takes the prefix /spaces/ID in its place.
security: [{bearer: []}, {basic: []}, {}]
tags: [{name: Uploads}, {name: Files}, {name: Folders}, {name: Trash}, {name: Readings}, {name: Resumable uploads}, {name: Accounts}, {name: Spaces}, {name: Activity}, {name: Links}, {name: Public}, {name: Events}]

# Only for the aliases below; it is not served.
x-shared:
  - &text {type: string}
  - &id {name: id, in: path, required: true, schema: {type: string}}
  - &recipient {name: recipient, in: path, required: true, schema: {type: string}}
  - &space {name: Partwise-Space, in: header, schema: {type: string}, description: "The id of the space to act in, or personal. By default the token's space, else that of the id in the path, else your personal one"}
  - &limit {name: limit, in: query, schema: {type: integer, default: 50, maximum: 1000}}
  - &cursor {name: cursor, in: query, schema: {type: string}, description: "The value of next from the page before"}
  - &offset {name: offset, in: query, schema: {type: integer, format: int64}, description: "Counted from 0"}
  - &count {name: limit, in: query, schema: {type: integer, default: 1000, maximum: 100000}}
  - &encoding {name: encoding, in: query, schema: {type: string}, description: "The file's encoding, such as windows-1252. Without it, a file that has no byte-order mark and is not UTF-8 gets a guess and a warning"}
  - &range {name: Range, in: header, schema: {type: string}, description: "One range of bytes"}
  - &tus {name: Tus-Resumable, in: header, required: true, schema: {type: string, default: 1.0.0}, description: 1.0.0}
  - &key {name: Idempotency-Key, in: header, schema: {type: string}, description: "A repeat with it gets the first reply"}
  - &share {name: _share, in: query, schema: {type: string}, description: "Also make a share link that lasts this long, such as 1d. May also be a field"}
  - &permanent {name: permanent, in: query, schema: {type: boolean, default: false}, description: "With true, it is erased at once and does not go to the trash"}
  - &fieldFilter {name: field, in: query, schema: {type: array, items: *text}, description: "Each is NAME=VALUE. Only uploads whose fields have exactly these values. A parameter field.NAME means the same"}
  - &token {name: token, in: path, required: true, schema: {type: string}, description: "The last segment of its url"}
  - &actor {name: actor, in: query, schema: {type: string}, description: "Only those whose actor has this name or id"}
  - &type {name: type, in: query, schema: {type: string}, description: "Only those of this type"}
  - &after {name: after, in: query, schema: {type: string}, description: "A date or a time"}
  - &before {name: before, in: query, schema: {type: string}, description: "A date or a time"}
  - &format {name: format, in: query, schema: {type: string, enum: [json, csv]}, description: "csv gives all records as a table, unless limit is set"}
  - &activity {description: OK, content: {application/json: {schema: {$ref: "#/components/schemas/Activities"}}, text/csv: {schema: *text}}}
  - &trashHeader
    Partwise-Trash: {schema: {type: string}, description: "The id of the item that went to the trash, if there is one"}
  - &deleted {description: "Done. Partwise-Trash names the item in the trash, if there is one", headers: *trashHeader}
  - &binary {schema: {type: string, format: binary}}
  - &rawBody {required: true, content: {application/octet-stream: *binary}}
  # Only one type is listed, since some generators send a form's files as JSON if they may.
  - &anyBody
    description: It also takes a raw file, and a Base64File as JSON or urlencoded. A form's other parts become the upload's fields.
    content:
      multipart/form-data: {schema: {type: object, properties: {file: {type: array, items: {type: string, format: binary}}}}}
  - &problem {description: An error, content: {application/problem+json: {schema: {$ref: "#/components/schemas/Problem"}}}}
  - &bytes {description: The bytes, content: {"*/*": *binary}}
  - &maybeText {type: [string, "null"]}
  - &number {type: integer, format: int64}
  - &maybeNumber {type: [integer, "null"], format: int64}
  - &time {type: string, format: date-time}
  - &maybeTime {type: [string, "null"], format: date-time}
  - &size {type: [string, "null"], description: "Bytes, or such as 10GB"}
  - &span {type: [string, "null"], description: "Seconds, or such as 7d"}
  - &fields {type: object, additionalProperties: {type: array, items: *text}, description: Each is a list of strings}
  - &texts {type: array, items: *text}
  - &state {type: string, enum: [active, spent, expired, revoked]}
  - &scope {type: string, enum: [all, upload, share, read]}
  - &role {type: string, enum: [viewer, editor, manager]}
  - &endTime {type: [string, "null"], format: date-time, description: In place of expires_in}
  - &mail {anyOf: [{$ref: "#/components/schemas/MailStatus"}, {type: "null"}], description: Null if no mail has been sent to the address}
  - &notifications {type: array, items: {$ref: "#/components/schemas/Notified"}, description: "The addresses in notify, with their mail. Not in a list of links"}
  - &linkUrl {type: [string, "null"], description: Null for a viewer of the space}

paths:
  /api/uploads:
    parameters: [*space]
    post:
      tags: [Uploads]
      operationId: createUpload
      summary: Store any body as one upload
      description: Upload widgets also send their chunks here, and get 200 with received and size until the last one.
      parameters:
        - {name: _expires, in: query, schema: {type: string}, description: "Delete it after this long, such as 7d. May also be a field"}
        - {name: _modified, in: query, schema: {type: string}, description: "The files' modification times in milliseconds since 1970, separated by commas. As a field, it applies to the files that follow it"}
        - *share
        - *key
      requestBody: *anyBody
      responses:
        "201": {description: Created, content: {application/json: {schema: {$ref: "#/components/schemas/Upload"}}}}
        default: *problem
    get:
      tags: [Uploads]
      operationId: listUploads
      summary: List your uploads
      parameters:
        - *limit
        - *cursor
        - *fieldFilter
        - {name: request, in: query, schema: {type: string}, description: "Only those that came through the request link with this id"}
      responses:
        "200": {description: OK, content: {application/json: {schema: {$ref: "#/components/schemas/Uploads"}}}}
        default: *problem
  /api/uploads/{id}:
    parameters: [*space, *id]
    get:
      tags: [Uploads]
      operationId: getUpload
      summary: Describe an upload
      responses:
        "200": {description: OK, content: {application/json: {schema: {$ref: "#/components/schemas/Upload"}}}}
        default: *problem
    patch:
      tags: [Uploads]
      operationId: changeUpload
      summary: Confirm an upload, or change its expiry or fields
      requestBody: {content: {application/json: {schema: {$ref: "#/components/schemas/UploadChange"}}}}
      responses:
        "200": {description: OK, content: {application/json: {schema: {$ref: "#/components/schemas/Upload"}}}}
        default: *problem
    delete:
      tags: [Uploads]
      operationId: deleteUpload
      summary: Move an upload and its files to the trash
      parameters: [*permanent]
      responses: {"204": *deleted, default: *problem}
  /api/uploads/{id}/zip:
    parameters: [*space, *id]
    get:
      tags: [Uploads]
      operationId: zipUpload
      summary: Download an upload as a zip
      parameters: [*range]
      responses: {"200": *bytes, "206": *bytes, default: *problem}
  /api/list:
    parameters: [*space]
    post:
      tags: [Uploads]
      operationId: decode
      summary: Decode any body and return it. Stores nothing
      requestBody: *anyBody
      responses:
        "200": {description: OK, content: {application/json: {schema: {$ref: "#/components/schemas/Decoded"}}}}
        default: *problem
  /files/{path}:
    parameters: [*space, {name: path, in: path, required: true, schema: *text, description: May hold slashes}]
    put:
      tags: [Files]
      operationId: putFile
      summary: Store the body as one file
      parameters:
        - *share
        - *key
        - {name: If-None-Match, in: header, schema: {type: string}, description: "* stores only if you have no file there"}
        - {name: If-Match, in: header, schema: {type: string}, description: "Stores only if the path's file has this ETag"}
        - {name: X-OC-Mtime, in: header, schema: {type: string}, description: "The file's modification time, in seconds since 1970"}
      requestBody: *rawBody
      responses:
        "201": {description: Created, content: {application/json: {schema: {$ref: "#/components/schemas/Upload"}}}}
        default: *problem
    get:
      tags: [Files]
      operationId: getPath
      summary: Download the current version of the file at a path
      parameters: [*range]
      responses: {"200": *bytes, "206": *bytes, default: *problem}
    delete:
      tags: [Files]
      operationId: deletePath
      summary: Move the file at a path to the trash, with its versions
      parameters:
        - *permanent
        - {name: If-Match, in: header, schema: {type: string}, description: "Deletes only if that file has this ETag"}
        - &unchanged {name: Partwise-Unchanged-Since, in: header, schema: {type: string}, description: "The Partwise-As-Of of a folder's list. Refuses with 412 if the item has been moved since, or anything has arrived in it"}
      responses: {"204": *deleted, default: *problem}
  /api/folders/{path}:
    parameters: [*space, {name: path, in: path, required: true, schema: *text, description: "May hold slashes. Empty for the top"}]
    get:
      tags: [Folders]
      operationId: listFolder
      summary: List what is directly in a folder, or zip or count its tree
      parameters:
        - *limit
        - *cursor
        - {name: sort, in: query, schema: {type: string}, description: "name, size or date. A file's date is its modified_at"}
        - {name: order, in: query, schema: {type: string}, description: "asc or desc"}
        - {name: format, in: query, schema: {type: string}, description: "zip or summary"}
        - {name: name, in: query, schema: *texts, description: "The zip or the summary covers only the items with these paths, which are relative to the folder. A slash at the end selects a folder"}
      responses:
        "200":
          description: OK
          headers: {Partwise-As-Of: {schema: {type: string}, description: "Marks the moment of a list, for Partwise-Unchanged-Since"}}
          content:
            application/json: {schema: {oneOf: [{$ref: "#/components/schemas/FolderPage"}, {$ref: "#/components/schemas/FolderSummary"}]}}
            application/zip: *binary
        default: *problem
    put:
      tags: [Folders]
      operationId: makeFolder
      summary: Make a folder
      responses:
        "200": {description: It was there, content: {application/json: {schema: {$ref: "#/components/schemas/Folder"}}}}
        "201": {description: Created, content: {application/json: {schema: {$ref: "#/components/schemas/Folder"}}}}
        default: *problem
    patch:
      tags: [Folders]
      operationId: moveFolder
      summary: Move or rename a folder with all that is in it
      parameters: [*unchanged]
      requestBody: {content: {application/json: {schema: {$ref: "#/components/schemas/Move"}}}}
      responses:
        "200": {description: OK, headers: *trashHeader, content: {application/json: {schema: {$ref: "#/components/schemas/Folder"}}}}
        default: *problem
    delete:
      tags: [Folders]
      operationId: deleteFolder
      summary: Move a folder to the trash, with all that is in it
      parameters: [*permanent, *unchanged]
      responses: {"204": *deleted, default: *problem}
  /api/files:
    parameters: [*space]
    get:
      tags: [Files]
      operationId: listFiles
      summary: List and search your files
      parameters:
        - *limit
        - *cursor
        - {name: q, in: query, schema: {type: string}, description: "Part of the path"}
        - {name: glob, in: query, schema: {type: string}, description: "A pattern for the whole path"}
        - {name: type, in: query, schema: {type: string}, description: "Such as text/csv or image/*"}
        - {name: min_size, in: query, schema: {type: string}, description: "Bytes, or such as 10MB"}
        - {name: max_size, in: query, schema: {type: string}, description: "Bytes, or such as 10MB"}
        - *after
        - *before
        - {name: folder, in: query, schema: {type: string}, description: "Only those in this folder, at any depth"}
        - *fieldFilter
        - {name: request, in: query, schema: {type: string}, description: "Only those that came through the request link with this id"}
      responses:
        "200": {description: OK, content: {application/json: {schema: {$ref: "#/components/schemas/StoredFiles"}}}}
        default: *problem
  /api/files/{id}:
    parameters: [*space, *id]
    get:
      tags: [Files]
      operationId: getFile
      summary: Describe a file
      parameters:
        - {name: include, in: query, schema: {type: string}, description: "base64 adds the content"}
      responses:
        "200": {description: OK, content: {application/json: {schema: {$ref: "#/components/schemas/StoredFile"}}}}
        default: *problem
    patch:
      tags: [Files]
      operationId: moveFile
      summary: Move or rename a file with its older versions
      parameters: [*unchanged]
      requestBody: {content: {application/json: {schema: {$ref: "#/components/schemas/Move"}}}}
      responses:
        "200": {description: OK, headers: *trashHeader, content: {application/json: {schema: {$ref: "#/components/schemas/StoredFile"}}}}
        default: *problem
    delete:
      tags: [Files]
      operationId: deleteFile
      summary: Move one version of a file to the trash
      description: The file's other versions stay. An upload goes to the trash with its last file.
      parameters: [*permanent]
      responses: {"204": *deleted, default: *problem}
  /api/files/{id}/versions:
    parameters: [*space, *id]
    get:
      tags: [Files]
      operationId: listVersions
      summary: List all versions of a file, the current one first
      parameters: [*limit, *cursor]
      responses:
        "200": {description: OK, content: {application/json: {schema: {$ref: "#/components/schemas/StoredFiles"}}}}
        default: *problem
  /api/files/{id}/restore:
    parameters: [*space, *id]
    post:
      tags: [Files]
      operationId: restoreVersion
      summary: Make this version the current one, and keep the others
      responses:
        "200": {description: OK, content: {application/json: {schema: {$ref: "#/components/schemas/StoredFile"}}}}
        default: *problem
  /api/files/{id}/content:
    parameters: [*space, *id]
    get:
      tags: [Files]
      operationId: getContent
      summary: Download a file
      parameters: [*range]
      responses: {"200": *bytes, "206": *bytes, default: *problem}
  /api/files/{id}/thumbnail:
    parameters: [*space, *id]
    get:
      tags: [Files]
      operationId: getThumbnail
      summary: Get a small picture of an image, a PDF or a video
      responses: {"200": {description: OK, content: {image/jpeg: *binary, image/png: *binary}}, default: *problem}
  /api/files/{id}/url:
    parameters: [*space, *id]
    post:
      tags: [Files]
      operationId: signAddress
      summary: Make an address that gives the file without a login
      requestBody: {content: {application/json: {schema: {$ref: "#/components/schemas/NewAddress"}}}}
      responses:
        "200": {description: OK, content: {application/json: {schema: {$ref: "#/components/schemas/Address"}}}}
        default: *problem
  /api/trash:
    parameters: [*space]
    get:
      tags: [Trash]
      operationId: listTrash
      summary: List what you have deleted or overwritten
      parameters: [*limit, *cursor]
      responses:
        "200": {description: OK, content: {application/json: {schema: {$ref: "#/components/schemas/TrashItems"}}}}
        default: *problem
    delete:
      tags: [Trash]
      operationId: emptyTrash
      summary: Erase everything in the trash for good
      responses: {"204": {description: Done}, default: *problem}
  /api/trash/{id}:
    parameters: [*space, *id]
    delete:
      tags: [Trash]
      operationId: eraseTrashItem
      summary: Erase an item for good
      responses: {"204": {description: Done}, default: *problem}
  /api/trash/{id}/restore:
    parameters: [*space, *id]
    post:
      tags: [Trash]
      operationId: restoreTrashItem
      summary: Put an item back, with the same ids and versions
      description: Missing folders are made, and a name that is taken gets a number. The reply is 413 if the quota has no room.
      responses:
        "200": {description: The item with the path that it has now, content: {application/json: {schema: {$ref: "#/components/schemas/TrashItem"}}}}
        default: *problem
  /api/files/{id}/lines:
    parameters: [*space, *id]
    get:
      tags: [Readings]
      operationId: readLines
      summary: Read lines
      parameters:
        - *offset
        - *count
        - *encoding
        - {name: contains, in: query, schema: {type: string}, description: "Only lines that hold this"}
        - {name: sort, in: query, schema: {type: string}, description: "asc or desc"}
      responses:
        "200": {description: OK, content: {application/json: {schema: {$ref: "#/components/schemas/Lines"}}}}
        default: *problem
  /api/files/{id}/rows:
    parameters: [*space, *id]
    get:
      tags: [Readings]
      operationId: readRows
      summary: Read a table
      parameters:
        - *offset
        - *count
        - *encoding
        - {name: delimiter, in: query, schema: {type: string}, description: "One character, or tab or space"}
        - {name: header, in: query, schema: {type: boolean}, description: "Whether the first row names the columns"}
        - {name: quote, in: query, schema: {type: string, enum: [double, single, none]}}
        - {name: escape, in: query, schema: {type: string, enum: [backslash, none]}}
        - {name: title_rows, in: query, schema: {type: integer}, description: "How many rows stand above the table"}
        - {name: row_names, in: query, schema: {type: boolean}, description: "Whether the header leaves out the first column"}
        - {name: types, in: query, schema: {type: boolean, default: true}, description: "With false, every cell is the string that the file has"}
        - {name: decimal, in: query, schema: {type: string, enum: [point, comma]}, description: "Has no effect on a sheet"}
        - {name: "null", in: query, schema: {type: string}, description: "Words that mean no value, separated by commas"}
        - {name: sheet, in: query, schema: {type: string}, description: "A sheet of an .xlsx file, by name or number"}
      responses:
        "200": {description: OK, content: {application/json: {schema: {$ref: "#/components/schemas/Rows"}}}}
        default: *problem
  /api/files/{id}/properties:
    parameters: [*space, *id]
    get:
      tags: [Readings]
      operationId: readProperties
      summary: Read key=value lines
      parameters:
        - *offset
        - *count
        - *encoding
        - {name: syntax, in: query, schema: &syntax {type: string, enum: [plain, java, env]}}
      responses:
        "200": {description: OK, content: {application/json: {schema: {$ref: "#/components/schemas/Properties"}}}}
        default: *problem
  /api/files/{id}/records:
    parameters: [*space, *id]
    get:
      tags: [Readings]
      operationId: readRecords
      summary: Read JSON Lines or a JSON array
      parameters: [*offset, *count, *encoding]
      responses:
        "200": {description: OK, content: {application/json: {schema: {$ref: "#/components/schemas/Records"}}}}
        default: *problem
  /api/tus/:
    parameters: [*space]
    options:
      tags: [Resumable uploads]
      operationId: describeTus
      summary: List the extensions of tus 1.0.0
      security: []
      responses: {"204": {description: Done}, default: *problem}
    post:
      tags: [Resumable uploads]
      operationId: createTus
      summary: Begin an upload. Location names it
      parameters:
        - *tus
        - {name: Upload-Length, in: header, schema: {type: integer, format: int64}, description: "The size"}
        - {name: Upload-Concat, in: header, schema: {type: string}, description: "partial, or final; and the parts' addresses"}
        - {name: Upload-Defer-Length, in: header, schema: {type: integer}, description: "1 if the size comes later"}
        - {name: Upload-Metadata, in: header, schema: {type: string}, description: "filename, lastModified, hold and fields, with values in base64"}
        - {name: Repr-Digest, in: header, schema: {type: string}, description: "Of the whole file, verified at its commit"}
      responses: {"201": {description: Created}, default: *problem}
  /api/tus/{id}:
    parameters: [*space, *id]
    head:
      tags: [Resumable uploads]
      operationId: getTusOffset
      summary: Ask for Upload-Offset, and for Partwise-Upload once it is stored
      parameters: [*tus]
      responses: {"200": {description: OK}, default: *problem}
    patch:
      tags: [Resumable uploads]
      operationId: appendTus
      summary: Add bytes
      parameters:
        - *tus
        - {name: Upload-Offset, in: header, required: true, schema: {type: integer, format: int64}, description: "Where they start"}
        - {name: Upload-Checksum, in: header, schema: {type: string}, description: "An algorithm and base64"}
        - {name: Content-Digest, in: header, schema: {type: string}, description: "Of this request's bytes"}
      requestBody: {content: {application/offset+octet-stream: *binary}}
      responses: {"204": {description: Done}, default: *problem}
    delete:
      tags: [Resumable uploads]
      operationId: endTus
      summary: Give an upload up
      parameters: [*tus]
      responses: {"204": {description: Done}, default: *problem}
  /api/filepond:
    parameters: [*space]
    post:
      tags: [Resumable uploads]
      operationId: processFilePond
      summary: Store FilePond's file, or begin one in chunks. The reply is the upload's id
      parameters: [{name: Upload-Length, in: header, schema: {type: integer, format: int64}, description: "The size, if chunks follow"}]
      requestBody: *anyBody
      responses: {"200": {description: OK, content: {text/plain: {schema: *text}}}, default: *problem}
    patch:
      tags: [Resumable uploads]
      operationId: appendFilePond
      summary: Add a chunk
      parameters:
        - &patch {name: patch, in: query, required: true, schema: {type: string}, description: "The upload's id"}
        - {name: Upload-Offset, in: header, required: true, schema: {type: integer, format: int64}, description: "Where it starts"}
        - {name: Upload-Name, in: header, schema: {type: string}, description: "The file's name"}
      requestBody: {content: {application/offset+octet-stream: *binary}}
      responses: {"204": {description: Done}, default: *problem}
    head:
      tags: [Resumable uploads]
      operationId: getFilePondOffset
      summary: Ask for Upload-Offset
      parameters: [*patch]
      responses: {"200": {description: OK}, default: *problem}
    delete:
      tags: [Resumable uploads]
      operationId: revertFilePond
      summary: Undo the upload whose id is the body
      requestBody: {content: {text/plain: {schema: *text}}}
      responses: {"204": {description: Done}, default: *problem}
  /api/users:
    post:
      tags: [Accounts]
      operationId: createUser
      summary: Make an account (admin)
      requestBody: {content: {application/json: {schema: {$ref: "#/components/schemas/NewUser"}}}}
      responses:
        "201": {description: Created, content: {application/json: {schema: {$ref: "#/components/schemas/User"}}}}
        default: *problem
    get:
      tags: [Accounts]
      operationId: listUsers
      summary: List the accounts (admin)
      parameters: [*limit, *cursor]
      responses:
        "200": {description: OK, content: {application/json: {schema: {$ref: "#/components/schemas/Users"}}}}
        default: *problem
  /api/users/{id}:
    parameters: [*id]
    get:
      tags: [Accounts]
      operationId: getUser
      summary: Describe an account (admin)
      responses:
        "200": {description: OK, content: {application/json: {schema: {$ref: "#/components/schemas/User"}}}}
        default: *problem
    patch:
      tags: [Accounts]
      operationId: changeUser
      summary: Change an account (admin)
      requestBody: {content: {application/json: {schema: {$ref: "#/components/schemas/UserChange"}}}}
      responses:
        "200": {description: OK, content: {application/json: {schema: {$ref: "#/components/schemas/User"}}}}
        default: *problem
    delete:
      tags: [Accounts]
      operationId: deleteUser
      summary: Remove an account and its files (admin)
      responses: {"204": {description: Done}, default: *problem}
  /api/users/{id}/invitation:
    parameters: [*id]
    post:
      tags: [Accounts]
      operationId: inviteUser
      summary: Make a one-time link on which the user chooses a password (admin)
      description: An earlier invitation stops working. A present password works until the link is used.
      responses:
        "201": {description: Created, content: {application/json: {schema: {$ref: "#/components/schemas/Invitation"}}}}
        default: *problem
  /api/tokens:
    post:
      tags: [Accounts]
      operationId: createToken
      summary: Make a token
      requestBody: {content: {application/json: {schema: {$ref: "#/components/schemas/NewToken"}}}}
      responses:
        "201": {description: Created, content: {application/json: {schema: {$ref: "#/components/schemas/Token"}}}}
        default: *problem
    get:
      tags: [Accounts]
      operationId: listTokens
      summary: List your tokens
      parameters: [*limit, *cursor]
      responses:
        "200": {description: OK, content: {application/json: {schema: {$ref: "#/components/schemas/Tokens"}}}}
        default: *problem
  /api/tokens/{id}:
    parameters: [*id]
    get:
      tags: [Accounts]
      operationId: getToken
      summary: Describe a token
      responses:
        "200": {description: OK, content: {application/json: {schema: {$ref: "#/components/schemas/Token"}}}}
        default: *problem
    patch:
      tags: [Accounts]
      operationId: changeToken
      summary: Change a token
      requestBody: {content: {application/json: {schema: {$ref: "#/components/schemas/TokenChange"}}}}
      responses:
        "200": {description: OK, content: {application/json: {schema: {$ref: "#/components/schemas/Token"}}}}
        default: *problem
    delete:
      tags: [Accounts]
      operationId: deleteToken
      summary: Revoke a token
      responses: {"204": {description: Done}, default: *problem}
  /api/s3-keys:
    post:
      tags: [Accounts]
      operationId: createS3Key
      summary: Make a key for the S3 API
      requestBody: {content: {application/json: {schema: {$ref: "#/components/schemas/NewS3Key"}}}}
      responses:
        "201": {description: Created, content: {application/json: {schema: {$ref: "#/components/schemas/S3Key"}}}}
        default: *problem
    get:
      tags: [Accounts]
      operationId: listS3Keys
      summary: List your S3 keys
      parameters: [*limit, *cursor]
      responses:
        "200": {description: OK, content: {application/json: {schema: {$ref: "#/components/schemas/S3Keys"}}}}
        default: *problem
  /api/s3-keys/{id}:
    parameters: [*id]
    get:
      tags: [Accounts]
      operationId: getS3Key
      summary: Describe an S3 key
      responses:
        "200": {description: OK, content: {application/json: {schema: {$ref: "#/components/schemas/S3Key"}}}}
        default: *problem
    delete:
      tags: [Accounts]
      operationId: deleteS3Key
      summary: Revoke an S3 key, and with it every address that it presigned
      responses: {"204": {description: Done}, default: *problem}
  /api/unfinished:
    parameters: [*space]
    get:
      tags: [Accounts]
      operationId: listUnfinished
      summary: List the unfinished uploads that hold your quota
      parameters: [*limit, *cursor]
      responses:
        "200": {description: OK, content: {application/json: {schema: {$ref: "#/components/schemas/UnfinishedUploads"}}}}
        default: *problem
  /api/unfinished/{id}:
    parameters: [*space, *id]
    delete:
      tags: [Accounts]
      operationId: discardUnfinished
      summary: Discard an unfinished upload
      responses: {"204": {description: Done}, default: *problem}
  /api/keys:
    parameters: [*space]
    post:
      tags: [Accounts]
      operationId: createKey
      summary: Make a key for signing addresses
      requestBody: {content: {application/json: {schema: {$ref: "#/components/schemas/NewKey"}}}}
      responses:
        "201": {description: Created, content: {application/json: {schema: {$ref: "#/components/schemas/Key"}}}}
        default: *problem
    get:
      tags: [Accounts]
      operationId: listKeys
      summary: List your keys
      parameters: [*limit, *cursor]
      responses:
        "200": {description: OK, content: {application/json: {schema: {$ref: "#/components/schemas/Keys"}}}}
        default: *problem
  /api/keys/{id}:
    parameters: [*space, *id]
    get:
      tags: [Accounts]
      operationId: getKey
      summary: Describe a key
      responses:
        "200": {description: OK, content: {application/json: {schema: {$ref: "#/components/schemas/Key"}}}}
        default: *problem
    delete:
      tags: [Accounts]
      operationId: deleteKey
      summary: Revoke a key, and with it every address that it signed
      responses: {"204": {description: Done}, default: *problem}
  /api/shares:
    parameters: [*space]
    post:
      tags: [Links]
      operationId: createShare
      summary: Make a share link
      requestBody: {content: {application/json: {schema: {$ref: "#/components/schemas/NewShare"}}}}
      responses:
        "201": {description: Created, content: {application/json: {schema: {$ref: "#/components/schemas/Share"}}}}
        default: *problem
    get:
      tags: [Links]
      operationId: listShares
      summary: List your share links
      parameters: [*limit, *cursor]
      responses:
        "200": {description: OK, content: {application/json: {schema: {$ref: "#/components/schemas/Shares"}}}}
        default: *problem
  /api/shares/{id}:
    parameters: [*space, *id]
    get:
      tags: [Links]
      operationId: getShare
      summary: Describe a share link
      responses:
        "200": {description: OK, content: {application/json: {schema: {$ref: "#/components/schemas/Share"}}}}
        default: *problem
    patch:
      tags: [Links]
      operationId: changeShare
      summary: Change a share link's expiry, password or download limit
      description: Members that are left out stay, and null removes one.
      requestBody: {content: {application/json: {schema: {$ref: "#/components/schemas/ShareChange"}}}}
      responses:
        "200": {description: OK, content: {application/json: {schema: {$ref: "#/components/schemas/Share"}}}}
        default: *problem
    delete:
      tags: [Links]
      operationId: deleteShare
      summary: Revoke a share link
      responses: {"204": {description: Done}, default: *problem}
  /api/requests:
    parameters: [*space]
    post:
      tags: [Links]
      operationId: createRequest
      summary: Make a request link
      requestBody: {content: {application/json: {schema: {$ref: "#/components/schemas/NewRequest"}}}}
      responses:
        "201": {description: Created, content: {application/json: {schema: {$ref: "#/components/schemas/RequestLink"}}}}
        default: *problem
    get:
      tags: [Links]
      operationId: listRequests
      summary: List your request links
      parameters: [*limit, *cursor]
      responses:
        "200": {description: OK, content: {application/json: {schema: {$ref: "#/components/schemas/RequestLinks"}}}}
        default: *problem
  /api/requests/{id}:
    parameters: [*space, *id]
    get:
      tags: [Links]
      operationId: getRequest
      summary: Describe a request link
      responses:
        "200": {description: OK, content: {application/json: {schema: {$ref: "#/components/schemas/RequestLink"}}}}
        default: *problem
    patch:
      tags: [Links]
      operationId: changeRequest
      summary: Change a request link
      description: Members that are left out stay, and null removes one.
      requestBody: {content: {application/json: {schema: {$ref: "#/components/schemas/NewRequest"}}}}
      responses:
        "200": {description: OK, content: {application/json: {schema: {$ref: "#/components/schemas/RequestLink"}}}}
        default: *problem
    delete:
      tags: [Links]
      operationId: deleteRequest
      summary: Revoke a request link
      responses: {"204": {description: Done}, default: *problem}
  /api/requests/{id}/zip:
    parameters: [*space, *id]
    get:
      tags: [Links]
      operationId: zipRequest
      summary: Download all that a request link has received, with a folder for each sender
      responses: {"200": *bytes, default: *problem}
  /api/requests/{id}/csv:
    parameters: [*space, *id]
    get:
      tags: [Links]
      operationId: csvRequest
      summary: Download a request link's answers as a table
      responses: {"200": *bytes, default: *problem}
  /api/requests/{id}/recipients:
    parameters: [*space, *id]
    post:
      tags: [Links]
      operationId: addRecipients
      summary: Give people personal URLs for a request link
      requestBody: {content: {application/json: {schema: {$ref: "#/components/schemas/NewRecipients"}}}}
      responses:
        "201": {description: Created, content: {application/json: {schema: {$ref: "#/components/schemas/AddedRecipients"}}}}
        default: *problem
    get:
      tags: [Links]
      operationId: listRecipients
      summary: List a request link's recipients, oldest first
      parameters: [*limit, *cursor]
      responses:
        "200": {description: OK, content: {application/json: {schema: {$ref: "#/components/schemas/Recipients"}}}}
        default: *problem
  /api/requests/{id}/recipients/csv:
    parameters: [*space, *id]
    get:
      tags: [Links]
      operationId: csvRecipients
      summary: Download the recipients' personal URLs as a table
      responses: {"200": *bytes, default: *problem}
  /api/requests/{id}/recipients/{recipient}:
    parameters: [*space, *id, *recipient]
    get:
      tags: [Links]
      operationId: getRecipient
      summary: Describe a recipient
      responses:
        "200": {description: OK, content: {application/json: {schema: {$ref: "#/components/schemas/Recipient"}}}}
        default: *problem
    patch:
      tags: [Links]
      operationId: changeRecipient
      summary: Correct a recipient's name or address
      description: Another address gets a new URL, and the old one stops working.
      requestBody: {content: {application/json: {schema: {$ref: "#/components/schemas/RecipientChange"}}}}
      responses:
        "200": {description: OK, content: {application/json: {schema: {$ref: "#/components/schemas/Recipient"}}}}
        default: *problem
    delete:
      tags: [Links]
      operationId: deleteRecipient
      summary: End a recipient's URL
      responses: {"204": {description: Done}, default: *problem}
  /api/requests/{id}/recipients/{recipient}/return:
    parameters: [*space, *id, *recipient]
    post:
      tags: [Links]
      operationId: returnDocument
      summary: Send a document back, so that it is missing again
      requestBody: {content: {application/json: {schema: {$ref: "#/components/schemas/ReturnedDocument"}}}}
      responses:
        "200": {description: OK, content: {application/json: {schema: {$ref: "#/components/schemas/Recipient"}}}}
        default: *problem
  /api/requests/{id}/remind:
    parameters: [*space, *id]
    post:
      tags: [Links]
      operationId: remindRecipients
      summary: Mail a reminder to those who are not complete
      requestBody: {content: {application/json: {schema: {$ref: "#/components/schemas/Reminder"}}}}
      responses:
        "200": {description: OK, content: {application/json: {schema: {$ref: "#/components/schemas/Reminded"}}}}
        default: *problem
  /api/account:
    get:
      tags: [Accounts]
      operationId: getAccount
      summary: Describe your account
      responses:
        "200": {description: OK, content: {application/json: {schema: {$ref: "#/components/schemas/User"}}}}
        default: *problem
    patch:
      tags: [Accounts]
      operationId: changePassword
      summary: Change your password or your email address
      requestBody: {content: {application/json: {schema: {$ref: "#/components/schemas/PasswordChange"}}}}
      responses:
        "200": {description: OK, content: {application/json: {schema: {$ref: "#/components/schemas/User"}}}}
        default: *problem
  /api/spaces:
    post:
      tags: [Spaces]
      operationId: createSpace
      summary: Make a shared space, with you as its manager
      requestBody: {content: {application/json: {schema: {$ref: "#/components/schemas/NewSpace"}}}}
      responses:
        "201": {description: Created, content: {application/json: {schema: {$ref: "#/components/schemas/Space"}}}}
        default: *problem
    get:
      tags: [Spaces]
      operationId: listSpaces
      summary: List your shared spaces. An administrator gets all
      parameters: [*limit, *cursor]
      responses:
        "200": {description: OK, content: {application/json: {schema: {$ref: "#/components/schemas/Spaces"}}}}
        default: *problem
  /api/spaces/{id}:
    parameters: [*id]
    get:
      tags: [Spaces]
      operationId: getSpace
      summary: Describe a space
      responses:
        "200": {description: OK, content: {application/json: {schema: {$ref: "#/components/schemas/Space"}}}}
        default: *problem
    patch:
      tags: [Spaces]
      operationId: changeSpace
      summary: Rename a space (manager), or set its quota (admin)
      requestBody: {content: {application/json: {schema: {$ref: "#/components/schemas/SpaceChange"}}}}
      responses:
        "200": {description: OK, content: {application/json: {schema: {$ref: "#/components/schemas/Space"}}}}
        default: *problem
    delete:
      tags: [Spaces]
      operationId: deleteSpace
      summary: Delete an empty space (manager)
      description: The reply is 409 while it has files or its trash has items.
      responses: {"204": {description: Done}, default: *problem}
  /api/spaces/{id}/members:
    parameters: [*id]
    get:
      tags: [Spaces]
      operationId: listMembers
      summary: List the members of a space
      parameters: [*limit, *cursor]
      responses:
        "200": {description: OK, content: {application/json: {schema: {$ref: "#/components/schemas/Members"}}}}
        default: *problem
  /api/spaces/{id}/members/{user}:
    parameters:
      - *id
      - {name: user, in: path, required: true, schema: *text, description: "An account's name or id, group:NAME or group:PROVIDER:NAME"}
    get:
      tags: [Spaces]
      operationId: getMember
      summary: Describe a member, with what removing them would revoke or pass on
      responses:
        "200": {description: OK, content: {application/json: {schema: {$ref: "#/components/schemas/Member"}}}}
        default: *problem
    put:
      tags: [Spaces]
      operationId: putMember
      summary: Add a member, or change their role (manager)
      description: An administrator can appoint a manager if the space has none. The reply is 409 if no manager would be left.
      requestBody: {content: {application/json: {schema: {$ref: "#/components/schemas/MemberChange"}}}}
      responses:
        "200": {description: OK, content: {application/json: {schema: {$ref: "#/components/schemas/Member"}}}}
        default: *problem
    delete:
      tags: [Spaces]
      operationId: deleteMember
      summary: Remove a member (manager), or leave
      description: The shares and keys that they made in the space are revoked. The reply is 409 for the last manager.
      responses: {"204": {description: Done}, default: *problem}
  /api/activity:
    parameters: [*space]
    get:
      tags: [Activity]
      operationId: listActivity
      summary: List who did what to files, links and members
      parameters:
        - *limit
        - *cursor
        - {name: file, in: query, schema: {type: string}, description: "Only the history of the file with this id, and of its other versions"}
        - {name: link, in: query, schema: {type: string}, description: "Only those about the link with this id"}
        - *type
        - *actor
        - *after
        - *before
        - *format
      responses: {"200": *activity, default: *problem}
  /api/audit:
    get:
      tags: [Activity]
      operationId: listAudit
      summary: List logins, and changes to accounts, tokens and spaces (admin)
      parameters: [*limit, *cursor, *type, *actor, *after, *before, *format]
      responses: {"200": *activity, default: *problem}
  /api/deliveries:
    get:
      tags: [Events]
      operationId: listDeliveries
      summary: List events that have not arrived (admin)
      parameters:
        - *limit
        - *cursor
        - {name: state, in: query, schema: {type: string}, description: "waiting or failed"}
      responses:
        "200": {description: OK, content: {application/json: {schema: {$ref: "#/components/schemas/Deliveries"}}}}
        default: *problem
  /api/deliveries/{id}:
    parameters: [*id]
    delete:
      tags: [Events]
      operationId: deleteDelivery
      summary: Give a delivery up (admin)
      responses: {"204": {description: Done}, default: *problem}
  /api/deliveries/{id}/retry:
    parameters: [*id]
    post:
      tags: [Events]
      operationId: retryDelivery
      summary: Send a delivery again (admin)
      responses: {"202": {description: Accepted}, default: *problem}
  /r/{token}:
    parameters: [*token]
    post:
      tags: [Public]
      operationId: sendToRequest
      summary: Upload through a request link
      description: A link's password goes in Basic credentials, with any name. The routes of tus and FilePond are also under this path, as tus/ and filepond.
      security: &linkPassword [{}, {basic: []}]
      parameters: [*key]
      requestBody: *anyBody
      responses:
        "201": {description: Created, content: {application/json: {schema: {$ref: "#/components/schemas/Receipt"}}}}
        default: *problem
  /s/{token}/download:
    parameters: [*token]
    get:
      tags: [Public]
      operationId: getShared
      summary: Download what a share link has, as a zip if that is several files
      security: *linkPassword
      parameters: [*range]
      responses: {"200": *bytes, "206": *bytes, "303": {description: "Follow Location, which is the URL of this one download"}, default: *problem}
  /d/{token}:
    parameters: [*token]
    get:
      tags: [Public]
      operationId: getSigned
      summary: Download a file or its picture by a signed URL
      security: []
      parameters: [*range]
      responses: {"200": *bytes, "206": *bytes, default: *problem}

webhooks:
  event:
    post:
      tags: [Events]
      operationId: receiveEvent
      # A client does not call it, and OpenAPI Generator writes TypeScript for it that does not compile.
      x-internal: true
      summary: What a listener's url is sent, signed as Standard Webhooks describes
      security: []
      parameters:
        - {name: webhook-id, in: header, required: true, schema: *text, description: "The same for each attempt"}
        - {name: webhook-timestamp, in: header, required: true, schema: *text, description: "Seconds since 1970"}
        - {name: webhook-signature, in: header, schema: *text, description: "Only if the listener has a secret"}
      requestBody: {required: true, content: {application/json: {schema: {$ref: "#/components/schemas/WebhookEvent"}}}}
      responses:
        "200": {description: Any 2xx status counts as delivered}
        "410": {description: It is not tried again}

components:
  securitySchemes:
    bearer: {type: http, scheme: bearer}
    basic: {type: http, scheme: basic}
  schemas:
    WebhookEvent:
      type: object
      required: [type, timestamp, space, actor, data]
      properties:
        type: {type: string, enum: [upload.completed, upload.updated, upload.deleted, upload.expired, file.deleted, file.restored, file.moved, folder.moved]}
        timestamp: *time
        space: *text
        previous_space: {type: string, description: Only after a move from another space}
        actor: {$ref: "#/components/schemas/Actor"}
        data: {type: object, additionalProperties: true, description: "An Upload, a StoredFile or a Folder, as the type begins. After a move it also has previous_path"}
    Receipt:
      type: object
      required: [id, files]
      properties:
        id: *text
        files: {type: array, items: {$ref: "#/components/schemas/ReceivedFile"}}
    ReceivedFile:
      type: object
      required: [filename, path, size, sha256]
      properties:
        filename: *text
        path: *text
        size: *number
        sha256: *text
    Upload:
      type: object
      required: [id, url, created_at, expires_at, fields, json, files]
      properties:
        id: *text
        url: *text
        created_at: *time
        expires_at: *maybeTime
        fields: *fields
        json: {description: "The JSON value, less its file contents, or null"}
        files: {type: array, items: {$ref: "#/components/schemas/StoredFile"}}
        request: {type: object, properties: {id: *text, title: *text}, description: The request link that it came through}
        recipient_id: {type: string, description: The recipient through whose personal URL it came}
        late: {type: boolean, description: Only if its request link has a due_at}
        share_url: {type: string, description: Only in the reply to an upload with _share}
    UploadChange:
      type: object
      properties:
        expires_in: {type: [string, "null"], description: "Seconds, or such as 7d. null keeps it for good"}
        fields: {type: [object, "null"], additionalProperties: true, description: "Merged by name. Each is a string or a list of strings; null removes it"}
    StoredFile:
      type: object
      required: [id, upload_id, field, filename, path, sent_path, content_type, size, sha256, created_at, modified_at, url]
      properties:
        id: *text
        upload_id: *text
        field: *maybeText
        filename: *text
        path: {type: string, description: "Where it is now, with a number if its name was taken"}
        sent_path: {type: string, description: The path that the client sent}
        content_type: *text
        size: *number
        width: {type: integer, description: "Only for a picture: in pixels, upright"}
        height: {type: integer}
        sha256: *text
        created_at: *time
        modified_at: {type: string, format: date-time, description: "The time that the client stated, or else created_at"}
        url: *text
        request: {type: object, properties: {id: *text, title: *text}, description: The request link that it came through}
        base64_file: *text
        name: {type: string, description: "Only in a folder's list: the last segment of its path"}
    Folder:
      type: object
      required: [name, path, created_at]
      properties:
        name: *text
        path: *text
        created_at: *time
    FolderPage:
      type: object
      required: [folders, files, next]
      properties:
        folders: {type: array, items: {$ref: "#/components/schemas/Folder"}}
        files: {type: array, items: {$ref: "#/components/schemas/StoredFile"}}
        next: *maybeText
    FolderSummary:
      type: object
      required: [folders, files, versions, size]
      properties:
        folders: *number
        files: *number
        versions: {type: integer, format: int64, description: Older versions}
        size: {type: integer, format: int64, description: Of the files and their older versions}
    Move:
      type: object
      required: [path]
      properties:
        path: {type: string, description: "The whole new path. Missing folders are made"}
        overwrite: {type: boolean, description: "Moves a file that is in a file's way, or a folder in a folder's, to the trash"}
        space: {type: string, description: "The id of another space to move it to, or personal. You must be a manager here, and at least an editor there"}
    TrashItem:
      type: object
      required: [id, kind, path, size, deleted_at, purge_at]
      properties:
        id: *text
        kind: {type: string, enum: [file, folder, upload]}
        path: {type: string, description: "Where it was. For an upload, the path of its first file"}
        size: {type: integer, format: int64, description: Of its files and their older versions}
        deleted_at: *time
        purge_at: {type: string, format: date-time, description: When it will be erased at the latest}
    TrashItems:
      type: object
      required: [items, next]
      properties:
        items: {type: array, items: {$ref: "#/components/schemas/TrashItem"}}
        next: *maybeText
    Base64File:
      type: object
      required: [base64_file]
      properties:
        base64_file: *text
        filename: *text
        path: *text
        sha256: *text
    Decoded:
      type: object
      required: [type, fields, json, files]
      properties:
        type: {type: string, enum: [multipart, json, urlencoded, raw, empty]}
        fields: *fields
        json: {description: The JSON value or null}
        files: {type: array, items: {$ref: "#/components/schemas/DecodedFile"}}
    DecodedFile:
      type: object
      required: [field, filename, path, content_type, size, sha256, base64_file]
      properties:
        field: *maybeText
        filename: *text
        path: *text
        content_type: *text
        size: *number
        sha256: *text
        base64_file: *text
    Lines:
      type: object
      required: [encoding, total, offset, lines, warnings]
      properties:
        warnings: &warnings {type: array, items: *text, description: "A sentence for each guess that could be wrong"}
        encoding: *text
        total: *number
        offset: *number
        lines: {type: array, items: *text}
    Rows:
      type: object
      required: [encoding, total, offset, delimiter, title, header, rows, warnings]
      properties:
        warnings: *warnings
        encoding: *text
        total: *number
        offset: *number
        delimiter: {type: [string, "null"], description: "Null for a sheet"}
        sheet: *text
        sheets: {type: array, items: *text}
        title: {type: array, items: *text}
        header: {type: [array, "null"], items: *text}
        rows: {type: array, items: {type: array, items: {description: "A string, a number or null"}}}
    Properties:
      type: object
      required: [encoding, total, offset, syntax, properties, warnings]
      properties:
        syntax: *syntax
        warnings: *warnings
        encoding: *text
        total: *number
        offset: *number
        properties: {type: object, additionalProperties: *text}
    Records:
      type: object
      required: [encoding, total, offset, records, warnings]
      properties:
        warnings: *warnings
        encoding: *text
        total: *number
        offset: *number
        records: {type: array, items: {}}
    User:
      type: object
      required: [id, name, email, admin, disabled, locked, quota, used, created_at, sso]
      properties:
        id: *text
        name: *text
        email: *maybeText
        admin: {type: boolean}
        disabled: {type: boolean}
        locked: {type: boolean, description: Whether wrong passwords have locked it out}
        invitation: {$ref: "#/components/schemas/Invitation", description: Only in the reply that makes an account with invite}
        sso:
          type: [object, "null"]
          description: Who this is at the OpenID Connect provider. Null for an account with a password.
          properties: {issuer: *text, subject: *text}
        quota: *maybeNumber
        used: {type: integer, format: int64, description: Includes the shared spaces that count against its quota}
        created_at: *time
    NewUser:
      type: object
      description: Give either password or invite
      required: [name]
      properties:
        name: *text
        password: *text
        invite: {type: boolean, description: "With true, the reply has a link on which the user chooses a password"}
        quota: *size
        email: *maybeText
    UserChange:
      type: object
      properties:
        password: {type: string, description: Also lifts a lock-out}
        quota: *size
        email: *maybeText
        disabled: {type: boolean, description: "true ends its logins, and suspends its tokens and keys. Its files and links stay"}
        locked: {type: boolean, description: "Only false, which lifts a lock-out"}
        revoke_tokens: {type: boolean, description: true revokes all its API tokens and S3 keys}
    PasswordChange:
      type: object
      description: "Give either current_password and password, or email"
      properties:
        current_password: *text
        password: *text
        email: *maybeText
    Invitation:
      type: object
      required: [url, expires_at]
      properties:
        url: {type: string, description: Works once}
        expires_at: *time
    Token:
      type: object
      required: [id, name, scope, created_at, expires_at, last_used_at]
      properties:
        id: *text
        name: *text
        scope: *scope
        space: {type: string, description: Only when it is bound to a space}
        created_at: *time
        expires_at: *maybeTime
        last_used_at: {type: [string, "null"], format: date-time, description: Updated at most once a minute}
        token: {type: string, description: Only when it is new}
    NewToken:
      type: object
      properties:
        name: *text
        scope: *scope
        space: {type: string, description: "The id of the only space in which it works, or personal"}
        expires_in: {type: [string, "null"], description: "Seconds, or such as 90d. It ends no later than the token that makes it"}
    TokenChange:
      type: object
      properties:
        name: *text
        scope: *scope
    S3Key:
      type: object
      required: [id, name, scope, access_key, created_at, expires_at, last_used_at]
      properties:
        id: *text
        name: *text
        scope: *scope
        space: {type: string, description: "Only when it was made for a space. Otherwise it acts in the personal one"}
        access_key: *text
        created_at: *time
        expires_at: *maybeTime
        last_used_at: {type: [string, "null"], format: date-time, description: Updated at most once a minute}
        secret_key: {type: string, description: Only when it is new}
    NewS3Key:
      type: object
      properties:
        name: *text
        scope: *scope
        space: {type: string, description: "The id of the space whose top folders are its buckets. By default the personal one"}
        expires_in: {type: [string, "null"], description: "Seconds, or such as 90d. It ends no later than the token that makes it"}
    Space:
      type: object
      required: [id, name, role, used, quota, counts_against, created_at]
      properties:
        id: *text
        name: *text
        role: {type: [string, "null"], enum: [viewer, editor, manager, null], description: Yours. Null for an administrator who is not a member}
        used: *number
        quota: {type: [integer, "null"], format: int64, description: "Its own, or that of the account which it counts against"}
        counts_against: {type: [string, "null"], description: "The name of its maker, as long as it shares their quota"}
        created_at: *time
    NewSpace:
      type: object
      required: [name]
      properties:
        name: *text
    SpaceChange:
      type: object
      properties:
        name: *text
        quota: *size
    Member:
      type: object
      required: [name, role]
      properties:
        name: {type: string, description: "An account's name, or group:PROVIDER:NAME"}
        role: *role
        grants: {type: array, items: {$ref: "#/components/schemas/Grant"}, description: Only when one member is described}
    MemberChange:
      type: object
      required: [role]
      properties:
        role: *role
    Grant:
      type: object
      required: [type, id, name]
      properties:
        type: {type: string, enum: [share, key, request], description: "A share or a key is revoked when its maker leaves, and a request link passes to the managers"}
        id: *text
        name: *text
    Activity:
      type: object
      required: [at, type, actor, path]
      properties:
        at: *time
        type:
          type: string
          enum: [upload.completed, upload.updated, upload.deleted, upload.restored, upload.erased, upload.expired,
            file.downloaded, file.moved, file.deleted, file.restored, file.erased,
            folder.moved, folder.deleted, folder.restored, folder.erased,
            share.created, share.updated, share.revoked, request.created, request.updated, request.revoked,
            recipient.added, recipient.updated, recipient.removed, recipient.reminded, document.returned, key.created, key.revoked,
            member.added, member.updated, member.removed, space.created, space.updated, space.deleted,
            login.succeeded, login.failed, account.created, account.updated, account.invited, account.removed,
            token.created, token.updated, token.revoked]
        actor: {$ref: "#/components/schemas/Actor"}
        path: {type: [string, "null"], description: "The path at that time. Null if it is about no file or folder, or that has been erased"}
        previous_path: *text
        file_id: *text
        upload_id: *text
        link_id: *text
        details: {type: object, additionalProperties: true, description: "Further facts, which depend on the type"}
    Actor:
      type: object
      required: [type, name]
      properties:
        type: {type: string, enum: [account, link, system, anonymous]}
        id: {type: string, description: Of the account or the link}
        name: *text
        token: {type: string, description: The name of the API token or S3 key that the account used}
    Key:
      type: object
      required: [id, name, created_at]
      properties:
        id: {type: string, description: The kid of its JWTs}
        name: *text
        created_at: *time
        secret: {type: string, description: Only when it is new}
    NewKey:
      type: object
      properties:
        name: *text
    Address:
      type: object
      required: [url, expires_at]
      properties:
        url: *text
        expires_at: *maybeTime
    NewAddress:
      type: object
      properties:
        expires_in: {type: string, description: "Seconds, or such as 7d. An hour by default"}
        inline: {type: boolean}
        width: *number
        height: *number
        fit: {type: string, enum: [contain, cover]}
        format: {type: string, enum: [jpeg, png, webp, avif, auto]}
        quality: {type: integer, minimum: 1, maximum: 100}
        public: {type: boolean, description: "It does not expire, is the same each time, and may be kept by a CDN"}
        original: {type: boolean, description: "A public picture is sent as it was uploaded, with its EXIF data"}
    Share:
      type: object
      required: [id, url, title, state, created_at, expires_at, upload_id, has_password, max_downloads, downloads]
      properties:
        id: *text
        url: *linkUrl
        title: *text
        state: *state
        created_at: *time
        expires_at: *maybeTime
        upload_id: *maybeText
        file_ids: {type: [array, "null"], items: *text}
        folder: {type: [string, "null"], description: Its path at this time}
        has_password: {type: boolean}
        max_downloads: *maybeNumber
        downloads: *number
        message: *maybeText
        notify: *texts
        notifications: *notifications
        recipients: {type: array, items: {$ref: "#/components/schemas/ShareRecipient"}, description: Not in a list of links}
    ShareRecipient:
      type: object
      required: [id, name, email, url, mail, downloaded_at]
      properties:
        id: *text
        name: *text
        email: *text
        url: *linkUrl
        mail: *mail
        downloaded_at: {type: [string, "null"], format: date-time, description: Their first download}
    ShareChange:
      type: object
      properties:
        expires_in: *span
        expires_at: *endTime
        password: *maybeText
        max_downloads: *maybeNumber
    NewShare:
      type: object
      description: "Give one of upload_id, file_ids and folder"
      properties:
        upload_id: *text
        file_ids: {type: [array, "null"], items: *text}
        folder: {type: string, description: A path. The link follows the folder as it changes}
        expires_in: *span
        password: *maybeText
        max_downloads: *maybeNumber
        expires_at: *endTime
        recipients: {type: [array, "null"], items: *text, description: Addresses that are each mailed a URL of their own}
        message: {type: [string, "null"], description: Text for that mail}
        notify: {type: [array, "null"], items: *text, description: Addresses to tell of each recipient's first download}
    RequestLink:
      type: object
      required: [id, url, title, state, created_at, expires_at, max_files, files, max_bytes, bytes]
      properties:
        id: *text
        url: *linkUrl
        title: *text
        state: *state
        created_at: *time
        expires_at: *maybeTime
        max_files: *maybeNumber
        files: *number
        max_bytes: *maybeNumber
        bytes: *number
        listed: {type: boolean}
        has_password: {type: boolean}
        description: *maybeText
        questions: {type: array, items: {$ref: "#/components/schemas/Question"}}
        notify: *texts
        notifications: *notifications
        due_at: *maybeTime
        remind: *texts
        folder: *maybeText
        fields: {type: object, additionalProperties: *text}
        allow_types: *texts
        max_file_size: *maybeNumber
        allowed_origins: *texts
        keep_for: {type: [integer, "null"], format: int64, description: In seconds}
        redirect: *maybeText
        max_per_hour: *maybeNumber
    Question:
      type: object
      required: [name]
      properties:
        name: {type: string, description: The field that holds the answer}
        label: *text
        type: {type: string, enum: [text, long_text, email, choice, checkbox, file]}
        required: {type: boolean}
        choices: *texts
        allow_types: {type: array, items: *text, description: "For the type file, in place of the link's"}
    NewRequest:
      type: object
      properties:
        title: *text
        description: {type: [string, "null"], description: Shown above the form}
        questions: {type: [array, "null"], items: {$ref: "#/components/schemas/Question"}}
        password: *maybeText
        notify: {type: [array, "null"], items: *text, description: Mail addresses to tell of uploads}
        expires_in: *span
        expires_at: *endTime
        due_at: {type: [string, "null"], format: date-time, description: Later uploads are marked late}
        remind: {type: [array, "null"], items: *text, description: "When recipients are reminded, as durations before due_at such as 7d"}
        max_files: *maybeNumber
        max_bytes: *size
        listed: {type: boolean, description: "false keeps it out of lists, and removes it once it has expired"}
        folder: {type: [string, "null"], description: "Where files go: / for the top, and by default Received/TITLE. May hold {field.NAME}, {date} and {id}"}
        fields: {type: [object, "null"], additionalProperties: *text, description: "Replace the sender's fields of these names"}
        allow_types: {type: [array, "null"], items: *text, description: "Detected types, such as image/*"}
        max_file_size: *size
        allowed_origins: {type: [array, "null"], items: *text, description: Other sites whose pages may use the link}
        keep_for: {type: [string, "null"], description: Uploads expire after this span unless they are confirmed}
        redirect: {type: [string, "null"], description: "Where a plain form ends, with upload_id in the query"}
        max_per_hour: {type: [integer, "null"], description: Uploads from one IP address}
    Recipient:
      type: object
      required: [id, name, email, url, status, missing, returned, late, folder, mail, reminders_stopped]
      properties:
        id: *text
        name: *text
        email: *maybeText
        url: *linkUrl
        status: {type: string, enum: [waiting, partial, complete]}
        missing: {type: array, items: *text, description: The names of the required documents that have not arrived}
        returned: {type: array, items: {$ref: "#/components/schemas/ReturnedDocument"}}
        late: {type: boolean}
        folder: {type: string, description: The name of their own folder}
        mail: *mail
        reminders_stopped: {type: boolean}
    Recipients:
      type: object
      required: [recipients, next]
      properties:
        recipients: &recipients {type: array, items: {$ref: "#/components/schemas/Recipient"}}
        next: *maybeText
    AddedRecipients:
      type: object
      required: [recipients]
      properties:
        recipients: *recipients
    NewRecipients:
      type: object
      required: [recipients]
      properties:
        recipients: {type: array, maxItems: 5000, items: {type: object, properties: {name: *text, email: *maybeText}}}
        send: {type: boolean, default: false, description: "With true, each is mailed their URL"}
    RecipientChange:
      type: object
      properties:
        name: *text
        email: *maybeText
        send: {type: boolean, description: "Whether to mail the URL. By default a new URL is mailed if the old one was"}
    ReturnedDocument:
      type: object
      required: [document, reason]
      properties:
        document: {type: string, description: The name of a question of the type file}
        reason: *text
    Reminder:
      type: object
      properties:
        recipient_ids: {type: [array, "null"], items: *text, description: Only these. By default all}
    Reminded:
      type: object
      required: [sent, skipped]
      properties:
        sent: {type: integer, description: The number of mails}
        skipped: {type: integer, description: "Those who have no address, have stopped reminders or had one within a day"}
    Notified:
      type: object
      required: [email, mail]
      properties:
        email: *text
        mail: *mail
    MailStatus:
      type: object
      required: [type, state, reason, at]
      properties:
        type: {type: string, enum: [invitation, reminder, receipt, returned, downloaded, notification]}
        state: {type: string, enum: [waiting, sent, refused]}
        reason: *maybeText
        at: *time
    Delivery:
      type: object
      required: [id, event_id, type, listener, state, attempts, last_error, created_at, next_attempt_at]
      properties:
        id: *text
        event_id: *text
        type: *text
        listener: *text
        state: {type: string, enum: [waiting, failed]}
        attempts: *number
        last_error: *maybeText
        created_at: *time
        next_attempt_at: *maybeTime
    Uploads:
      type: object
      required: [uploads, next]
      properties:
        uploads: {type: array, items: {$ref: "#/components/schemas/Upload"}}
        next: *maybeText
    StoredFiles:
      type: object
      required: [files, next]
      properties:
        files: {type: array, items: {$ref: "#/components/schemas/StoredFile"}}
        next: *maybeText
    Users:
      type: object
      required: [users, next]
      properties:
        users: {type: array, items: {$ref: "#/components/schemas/User"}}
        next: *maybeText
    Tokens:
      type: object
      required: [tokens, next]
      properties:
        tokens: {type: array, items: {$ref: "#/components/schemas/Token"}}
        next: *maybeText
    S3Keys:
      type: object
      required: [keys, next]
      properties:
        keys: {type: array, items: {$ref: "#/components/schemas/S3Key"}}
        next: *maybeText
    Spaces:
      type: object
      required: [spaces, next]
      properties:
        spaces: {type: array, items: {$ref: "#/components/schemas/Space"}}
        next: *maybeText
    Members:
      type: object
      required: [members, next]
      properties:
        members: {type: array, items: {$ref: "#/components/schemas/Member"}}
        next: *maybeText
    Activities:
      type: object
      required: [activity, next]
      properties:
        activity: {type: array, items: {$ref: "#/components/schemas/Activity"}}
        next: *maybeText
    UnfinishedUploads:
      type: object
      required: [uploads, next]
      properties:
        uploads:
          type: array
          items:
            type: object
            required: [id, path, size, received, expires_at, request]
            properties:
              id: *text
              path: {type: string, description: As the client sent it}
              size: {type: [integer, "null"], format: int64, description: Null while the client has not said it}
              received: {type: integer, format: int64}
              expires_at: {type: string, format: date-time}
              request: {type: [object, "null"], properties: {id: *text, title: *text}, description: The request link that it comes through}
        next: *maybeText
    Keys:
      type: object
      required: [keys, next]
      properties:
        keys: {type: array, items: {$ref: "#/components/schemas/Key"}}
        next: *maybeText
    Shares:
      type: object
      required: [shares, next]
      properties:
        shares: {type: array, items: {$ref: "#/components/schemas/Share"}}
        next: *maybeText
    RequestLinks:
      type: object
      required: [requests, next]
      properties:
        requests: {type: array, items: {$ref: "#/components/schemas/RequestLink"}}
        next: *maybeText
    Deliveries:
      type: object
      required: [deliveries, next]
      properties:
        deliveries: {type: array, items: {$ref: "#/components/schemas/Delivery"}}
        next: *maybeText
    Problem:
      type: object
      required: [type, title, status, detail, code]
      properties:
        type: *text
        title: *text
        status: {type: integer}
        detail: *text
        request_id: *text
        code:
          type: string
          enum: [missing_boundary, malformed_body, truncated_body, invalid_base64, no_files, checksum_mismatch,
            invalid_request, unauthorized, forbidden, not_found, gone, too_large, too_many_parts, quota_exceeded,
            unsupported_encoding, type_not_allowed, rejected, unreadable, rate_limited, internal, unavailable, storage_full]
