-- A file's place is its entry. Versions count up from 1 in each entry, and the highest visible one is current.
alter table files add column entry bigint not null default 0;
alter table files add column version bigint not null default 1;
-- The path of a file that has left the tree on its own: it is in the trash, or it expired and its name was taken.
-- Its entry then only says where it was a version, and may be gone.
alter table files add column last_path text;
-- The last_version of its entry at that time.
alter table files add column last_version bigint;
-- The seq of the next version, once that one has been saved over and may be gone.
alter table files add column followed_by bigint;
-- The modification time that a client stated.
alter table files add column modified_at bigint;
-- The upload of the file that this one was saved over. That upload's sender and answers stay as long as this file.
alter table files add column continues bigint;

-- See Names.sortKey.
alter table entries add column sort_key text ${bytewise} not null default '';
-- The version that was last made current, and when it and the one before it were stored.
alter table entries add column last_version bigint not null default 0;
alter table entries add column stored_at bigint not null default 0;
alter table entries add column previous_at bigint not null default 0;
-- When it was last moved, renamed or restored.
alter table entries add column moved_at bigint not null default 0;

-- The item of the trash that the upload is, if it was deleted as a whole.
alter table uploads add column trash bigint;
-- It had lost its files under an earlier format, and stays for its fields.
alter table uploads add column fileless integer not null default 0;

-- An entry that is in the trash has minus the item's seq as its parent.
create table trash (
    seq        ${sequence},
    id         text    not null unique,
    owner      text    not null,
    -- FILE, FOLDER or UPLOAD.
    kind       text    not null,
    -- The path is the two together. The folder is empty or ends in a slash.
    folder     text    not null,
    name       text    not null,
    entry      bigint,
    size       bigint  not null default 0,
    deleted_at bigint  not null,
    -- After a backup has been restored, it is not erased for its age before this time.
    kept_until bigint  not null default 0,
    -- DELETED, AUTOSAVED or ERASED. An erased item is listed nowhere, and only waits for its rows to be deleted.
    disposal   text    not null
);
create index trash_by_owner on trash (owner, seq);
create index trash_by_time on trash (deleted_at);
create index trash_erased on trash (owner) where disposal = 'ERASED';

-- The files in the trash. The rows are narrow, so that a large folder is quick to delete and to restore.
create table trashed (
    file_seq bigint primary key,
    item     bigint not null
) ${clustered};
create index trashed_by_item on trashed (item, file_seq);

-- Events of a delete or restore that are still to be written to the outbox. The subject is a file's or an upload's seq.
create table pending_events (
    seq         ${sequence},
    owner       text   not null,
    type        text   not null,
    subject     bigint not null,
    item        bigint not null,
    base_url    text   not null,
    happened_at bigint not null
);
create index pending_events_by_owner on pending_events (owner, seq);

-- From now on a file and a folder can have the same name.
drop index entries_by_name;
create unique index entries_by_name on entries (parent, is_file, name);
drop index entries_numbered;
create index entries_numbered on entries (parent, is_file, given, number) where given is not null;

delete from versions where file_seq in (select file_seq from departed);
drop table departed;
