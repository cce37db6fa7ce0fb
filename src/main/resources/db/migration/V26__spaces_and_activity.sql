-- The column owner of every other table is the id of a space. A personal space has its account's id, and no row here.
create table spaces (
    seq        ${sequence},
    id         text   not null unique,
    name       text   not null,
    maker      text   not null,
    -- Spaces with the same pool share a quota. It is the maker's id, "left " and that id, or "own " and the space's.
    pool       text   not null,
    -- It applies unless the pool is an account.
    quota      bigint,
    created_at bigint not null
);
create index spaces_by_pool on spaces (pool);

create table members (
    seq    ${sequence},
    space  text not null references spaces (id) on delete cascade,
    -- An account's id, or group:PROVIDER:NAME.
    member text not null,
    role   text not null
);
create unique index members_of_space on members (space, member);
create index members_by_member on members (member);

-- The groups that an account had at its last single sign-on, written as in members.
create table account_groups (
    account text not null references accounts (id) on delete cascade,
    member  text not null,
    primary key (account, member)
) ${clustered};
create index account_groups_by_member on account_groups (member);

alter table accounts add column email text;
alter table accounts add column disabled integer not null default 0;

-- API, LOGIN or INVITATION.
alter table tokens add column kind text not null default 'API';
update tokens set kind = 'LOGIN' where expires_at is not null;
-- The only space in which it works.
alter table tokens add column space text;
alter table tokens add column last_used_at bigint;

-- The account or link whose password was tried, and the number of attempts that locks it.
alter table failures add column target text;
alter table failures add column allowed integer;

-- The account that made it. A request link loses it when that account leaves the space.
alter table links add column created_by text;
update links set created_by = owner;
alter table signing_keys add column created_by text;
update signing_keys set created_by = owner;

alter table resumables add column actor_type text not null default 'account';
alter table resumables add column actor_id text;
alter table resumables add column actor_name text;
alter table resumables add column actor_token text;
update resumables set actor_type = case when link_id is null then 'account' else 'link' end,
    actor_id = coalesce(link_id, owner),
    actor_name = coalesce(link_title, (select name from accounts where id = owner), owner);

alter table pending_events add column actor_type text not null default 'account';
alter table pending_events add column actor_id text;
alter table pending_events add column actor_name text;
alter table pending_events add column actor_token text;
update pending_events set actor_id = owner, actor_name = coalesce((select name from accounts where id = owner), owner);

-- An item of a shared space is never erased to make room.
alter table trash add column shared integer not null default 0;

-- The ids that entries get in another space. It has rows only within the transaction that moves them.
create table moved_entries (
    old_id bigint primary key,
    new_id bigint not null
) ${clustered};

create table activity (
    seq           ${sequence},
    -- Empty for the administrator's record.
    space         text   not null,
    happened_at   bigint not null,
    type          text   not null,
    actor_type    text   not null,
    actor_id      text,
    actor_name    text   not null,
    actor_token   text,
    file_id       text,
    -- The folder, or the file's entry once this version has been saved over.
    entry         bigint,
    -- Both are set to null when that file or entry is erased.
    path          text,
    previous_path text,
    upload_id     text,
    link_id       text,
    -- A JSON object, with neither names of files nor secrets.
    details       text
);
create index activity_by_space on activity (space, happened_at, seq);
create index activity_by_file on activity (file_id, happened_at) where file_id is not null;
create index activity_by_entry on activity (entry) where entry is not null;
create index activity_by_link on activity (link_id, happened_at) where link_id is not null;

-- The files that were in a folder or an upload when it was deleted or restored.
create table activity_files (
    file_seq bigint not null,
    activity bigint not null,
    primary key (file_seq, activity)
) ${clustered};
