-- When the newest backup without faults began. It has one row at most.
create table last_backup (
    id       integer primary key,
    taken_at bigint not null
);
