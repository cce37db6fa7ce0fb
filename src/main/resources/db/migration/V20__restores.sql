-- Has its one row from when the catalog is known to be a backup until a server has started on it.
create table pending_restore (
    id integer primary key
);
