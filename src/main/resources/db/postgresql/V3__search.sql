create extension if not exists pg_trgm;

-- A search reads all entries that wait to be merged, so few are let wait.
create index files_by_trigram on files using gin (folded gin_trgm_ops) with (gin_pending_list_limit = 256);

-- What the migrate command has brought, so that running it again neither repeats it nor undoes a delete.
create table migrated (
    kind text not null,
    id   text not null,
    primary key (kind, id)
);
