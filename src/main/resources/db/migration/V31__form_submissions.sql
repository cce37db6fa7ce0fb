-- The forms that were posted in the last minutes, so that a second click gets the first one's answer.
create table form_submissions (
    -- A hash of the form's key and its content.
    id         text primary key,
    -- The redirect and its cookies, encrypted under the form's key. Null until the first request has ended.
    answer     text,
    expires_at bigint not null
);
