-- Hosted databases keep extensions in a schema of their own. Only migrations name anything of pg_trgm, so it is on the
-- path for their transaction alone, and last, because new tables go into the first schema.
select set_config('search_path', current_setting('search_path') || ', ' || quote_ident(nspname), true)
from pg_extension join pg_namespace on pg_namespace.oid = extnamespace
where extname = 'pg_trgm';
