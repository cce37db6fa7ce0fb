-- JSON: the checksums that a client stated for the whole file, which its commit verifies.
alter table resumables add column checksums text;

-- What tells the attempts at a widget's file apart; see ChunkAttempts.
alter table resumables add column first_tests integer not null default 0;
alter table resumables add column awaited_start bigint;
alter table segments add column repeated integer not null default 0;
-- first_tests of files whose first chunk has yet to come. Keys share a fixed number of slots, so the table stays small.
-- A row matters for seconds, and need not be copied anywhere.
create table chunk_tests (
    slot        integer primary key,
    chunk_key   text    not null,
    first_tests integer not null
);

-- The verified checksums, as oc:checksum lists them, of the content with this SHA-256.
alter table dav_properties add column checksums text;
alter table dav_properties add column checksums_of text;
-- The entry's name as its client wrote it, where that is not NFC.
alter table dav_properties add column spelling text;
