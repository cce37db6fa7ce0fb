-- A hash of the token in the page from which the download was asked for.
alter table claims add column page_token text;
create index claims_by_page_token on claims (page_token) where page_token is not null;
-- The byte ranges that have been sent, as "0-100 250-300". Once they cover all, the address is set to null.
alter table claims add column sent text;
alter table claims add column counted_at bigint not null default 0;
-- For the zip of a folder: the number of the owner's newest file when the download was counted.
alter table claims add column last_file bigint;
create index claims_of_folders on claims (expires_at) where last_file is not null;
update claims set counted_at = coalesce(asked_at, 0), address = null;
update claims set last_file = (
    select coalesce(max(f.seq), 0) from links l join files f on f.owner = l.owner join uploads u on u.seq = f.upload_seq
    where l.id = claims.link_id and u.created_at <= claims.counted_at)
where file_id is null and link_id in (select id from links where folder is not null);

-- Files that were moved into a shared folder while a counted download of it could still be fetched.
create table moved_in (
    link_id  text   not null,
    file_id  text   not null,
    moved_at bigint not null,
    primary key (link_id, file_id)
) ${clustered};
