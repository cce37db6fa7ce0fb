-- An account's folders. Its files up to the number "filed" have their places; see Filing. The top folder has no row in
-- entries: its id is seq * 2^40, and the tree's other ids count up from there.
create table trees (
    seq     ${sequence},
    owner   text   not null unique,
    filed   bigint not null default 0,
    last_id bigint not null default 0
);

-- A folder, or a name in a folder with the files that are its versions.
create table entries (
    id         bigint primary key,
    parent     bigint  not null,
    is_file    integer not null,
    received   integer not null,
    name       text    not null,
    folded     text ${bytewise} not null,
    -- Where the name that it came with was taken: that name, and the number that it got.
    given      text,
    number     bigint,
    -- A folder that stays when it is empty.
    kept       integer not null default 0,
    -- The name and type that a file had before WebDAV last renamed it in its folder, and when that was.
    old_name   text,
    old_type   text,
    renamed_at bigint,
    created_at bigint  not null
) ${clustered};
create unique index entries_by_name on entries (parent, is_file, folded, name);
create index entries_numbered on entries (parent, received, given, number) where given is not null;

create table versions (
    file_seq bigint primary key,
    entry    bigint not null
) ${clustered};
create index versions_of_entry on versions (entry, file_seq);

-- Deleted files that the tree has yet to let go of.
create table departed (
    owner    text   not null,
    file_seq bigint not null,
    primary key (owner, file_seq)
) ${clustered};

-- A share link has an upload_id, or the id of a folder's entry, or rows in shared_files.
alter table links add column folder bigint;
create index links_by_upload on links (upload_id) where upload_id is not null;
create table shared_files (
    link_id text    not null,
    place   integer not null,
    file_id text    not null,
    primary key (link_id, place)
) ${clustered};
create index shared_files_by_file on shared_files (file_id);
