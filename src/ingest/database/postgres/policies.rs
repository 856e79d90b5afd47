//! Row-level security behind a view.

use postgres::Client;

/// Whether a materialized view, at or behind the given one, was filled from a table that its owner sees only in part.
const STORED_IN_PART: &str = "WITH RECURSIVE used (relation, reader, is_stored) AS (
        SELECT $1::text::oid, 0::oid, false
        UNION
        SELECT d.refobjid,
            CASE WHEN v.reloptions::text ~* 'security_invoker=(t|on|y|1)' THEN u.reader ELSE v.relowner END,
            u.is_stored OR v.relkind = 'm'
        FROM used u JOIN pg_class v ON v.oid = u.relation
            JOIN pg_rewrite r ON r.ev_class = v.oid AND r.ev_type = '1'
            JOIN pg_depend d ON d.classid = 'pg_rewrite'::regclass AND d.objid = r.oid
                AND d.refclassid = 'pg_class'::regclass)
    SELECT FROM used u JOIN pg_class t ON t.oid = u.relation JOIN pg_roles o ON o.oid = u.reader
    WHERE u.is_stored AND t.relrowsecurity AND NOT o.rolsuper AND NOT o.rolbypassrls
        AND (t.relforcerowsecurity OR NOT pg_has_role(o.oid, t.relowner, 'USAGE'))";

/// Whether a policy may keep rows out of a view. With `row_security` off, the server refuses a query to which one would
/// apply, so it answers for owners, nested views and functions alike. Only running the view reaches its functions.
pub(super) fn filter_view(client: &mut Client, oid: &str, sql: &str) -> Result<bool, postgres::Error> {
    let probe = format!("SAVEPOINT probe; SET LOCAL row_security = off; SELECT count(ROW(v.*)) FROM {sql} v");
    // Any other failure comes again when the view is read.
    let refusal = client.batch_execute(&probe).err();
    let is_filtered =
        refusal.is_some_and(|it| it.as_db_error().and_then(|it| it.routine()) == Some("check_enable_rls"));
    client.batch_execute("ROLLBACK TO probe; RELEASE probe")?;
    Ok(is_filtered || !client.query(STORED_IN_PART, &[&oid])?.is_empty())
}
