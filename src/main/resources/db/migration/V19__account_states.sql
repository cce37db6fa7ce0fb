-- Whether the last start took the account's password from partwise.admin.password.
alter table accounts add column password_from_setting integer not null default 0;

-- Whether the account's last single sign-on was refused. Its API tokens do not work meanwhile.
alter table accounts add column refused integer not null default 0;
