-- Times are milliseconds since 1970. ${sequence} is a key that only grows, in commit order.

-- One row for each start of a process. Blob keys begin with the id of the run that wrote them.
create table runs (
    id      text primary key,
    seen_at bigint  not null,
    ended   integer not null default 0
);

create table blobs (
    sha256   text primary key,
    blob_key text   not null,
    size     bigint not null,
    refs     bigint not null
) ${clustered};

-- Keys whose bytes are still to be removed.
create table deleted_blobs (
    blob_key text primary key
);

-- While a backup runs, and renews its row, no deleted blob is removed.
create table backups (
    id         text primary key,
    expires_at bigint not null
);

create table uploads (
    seq        ${sequence},
    id         text   not null unique,
    owner      text   not null,
    -- Where the uploader reached the service, for the addresses in an event that no request causes.
    base_url   text   not null,
    -- The request link through which it came.
    link_id    text,
    link_title text,
    created_at bigint not null,
    expires_at bigint,
    fields     text   not null,
    json       text
);
create index uploads_by_owner on uploads (owner, seq);
create index uploads_by_expiry on uploads (expires_at) where expires_at is not null;

-- A path can be longer than PostgreSQL lets an index entry be, so the index holds Java's String.hashCode of it.
create table files (
    seq          ${sequence},
    id           text    not null unique,
    upload_seq   bigint  not null references uploads (seq),
    owner        text    not null,
    field        text,
    path         text    not null,
    path_hash    integer not null,
    -- The path as searches compare it: see Folding.
    folded       text    not null,
    content_type text    not null,
    size         bigint  not null,
    sha256       text    not null
);
create index files_by_upload on files (upload_seq, seq);
create index files_by_owner on files (owner, seq);
create index files_by_path on files (owner, path_hash, seq);
