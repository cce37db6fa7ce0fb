-- A write locks the row of its account first. The local account has no row in accounts, and a removed one still has
-- uploads to sweep.
create table account_locks (
    owner text primary key
);
