-- WebDAV's locks. The root is a path with a slash at each end. It can be too long for an index.
create table dav_locks (
    token        text primary key,
    owner        text    not null,
    root         text    not null,
    deep         integer not null,
    is_exclusive integer not null,
    holder       text    not null,
    expires_at   bigint  not null
);
create index dav_locks_by_owner on dav_locks (owner, expires_at);

-- What WebDAV clients have noted about a file or a folder.
create table dav_properties (
    entry       bigint primary key references entries (id) on delete cascade,
    owner       text    not null,
    -- JSON: each property's XML by its {namespace}name.
    properties  text    not null default '{}',
    large       integer not null default 0,
    -- The time that a client gave for the content with this SHA-256.
    modified    bigint,
    modified_of text
);
create index dav_properties_large on dav_properties (owner) where large = 1;
