-- An account from single sign-on has both of these, and an empty password.
alter table accounts add column issuer text;
alter table accounts add column subject text;
create unique index accounts_by_identity on accounts (issuer, subject);

-- Whether its last login made it an administrator. The account with the id "admin" is one anyway.
alter table accounts add column promoted integer not null default 0;

-- The states of the logins that have let someone in, until they would have expired.
create table spent_states (
    state      text primary key,
    expires_at bigint not null
);
