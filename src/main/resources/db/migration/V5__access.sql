-- The id is what uploads name as their owner. The administrator's is "admin".
create table accounts (
    seq        ${sequence},
    id         text   not null unique,
    name       text   not null,
    folded     text   not null unique,
    password   text   not null,
    quota      bigint,
    created_at bigint not null
);

-- Bytes of stored files and of unfinished tus uploads. Kept in local mode too, which has no accounts.
create table used_space (
    owner text primary key,
    bytes bigint not null
);

-- API tokens, and with an expiry the logins of browsers. Only the secret's SHA-256 is kept.
create table tokens (
    seq        ${sequence},
    id         text   not null unique,
    account    text   not null references accounts (id) on delete cascade,
    name       text   not null,
    scope      text   not null,
    hash       text   not null unique,
    created_at bigint not null,
    expires_at bigint
);
create index tokens_by_account on tokens (account, seq);

-- Wrong passwords, by a hash of what was tried and from where.
create table failures (
    subject    text primary key,
    attempts   integer not null,
    expires_at bigint  not null
);

-- A share link has an upload_id and counts downloads. A request link has a title and counts files and bytes.
create table links (
    seq        ${sequence},
    id         text    not null unique,
    token      text    not null unique,
    kind       text    not null,
    owner      text    not null,
    upload_id  text,
    title      text    not null,
    password   text,
    max_uses   bigint,
    uses       bigint  not null default 0,
    max_bytes  bigint,
    bytes      bigint  not null default 0,
    -- The same two with unfinished tus uploads counted in.
    held_uses  bigint  not null default 0,
    held_bytes bigint  not null default 0,
    revoked    integer not null default 0,
    created_at bigint  not null,
    expires_at bigint
);
create index links_by_owner on links (owner, kind, seq);

-- A counted download of a share link, which can be fetched and resumed until it expires.
create table claims (
    token      text primary key,
    link_id    text   not null,
    expires_at bigint not null
);
create index claims_by_expiry on claims (expires_at);
