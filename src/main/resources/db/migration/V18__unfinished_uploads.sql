-- An unfinished upload through a request link counts by the bytes received, and as no file.
update used_space set bytes = bytes - (
    select coalesce(sum(length - received), 0) from resumables r
    where r.owner = used_space.owner and r.link_id is not null and r.upload_id is null);
update links set held_bytes = held_bytes - (
    select coalesce(sum(length - received), 0) from resumables r where r.link_id = links.id and r.upload_id is null)
where id in (select link_id from resumables);
alter table links drop column held_uses;
update resumables set expires_at = 0 where link_id in (select id from links where revoked = 1);

alter table resumables add column created_at bigint not null default 0;
create index resumables_unfinished on resumables (owner, created_at, id) where upload_id is null;
