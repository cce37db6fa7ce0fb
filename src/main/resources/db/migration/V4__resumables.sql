-- A tus upload. The row outlives the commit, so that HEAD can name the upload that it became.
create table resumables (
    id         text primary key,
    owner      text    not null,
    base_url   text    not null,
    link_id    text,
    link_title text,
    -- Upload-Metadata as it was sent.
    metadata   text    not null,
    hold       integer not null,
    length     bigint,
    received   bigint  not null default 0,
    sha256     text,
    -- Only the request with this token may add bytes. It begins with the id of its run.
    writer     text,
    -- Another node waits for the writer to record what it has.
    asked      integer not null default 0,
    expires_at bigint  not null,
    upload_id  text
);
create index resumables_by_expiry on resumables (expires_at);
create index resumables_asked on resumables (id) where asked = 1;
create index resumables_complete on resumables (id) where upload_id is null and hold = 0 and received = length;

-- The synced bytes of a tus upload, in order of start. A blob may be longer than its size here.
create table segments (
    blob_key  text primary key,
    resumable text   not null references resumables (id),
    start     bigint not null,
    size      bigint not null
);
create index segments_in_order on segments (resumable, start);
