#!/usr/bin/env bash
# Reads a real PostgreSQL, which it installs if need be and starts on loopback in a temporary folder.
# Usage: tests/postgres.sh BINARY
set -euo pipefail
binary=$(realpath "$1")
unset "${!PG@}"

if ! compgen -G '/usr/lib/postgresql/*/bin/initdb' >/dev/null; then
    root=(); [[ $EUID == 0 ]] || root=(sudo)
    "${root[@]}" apt-get update -qq
    "${root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq postgresql >/dev/null
fi
tools=$(dirname "$(printf '%s\n' /usr/lib/postgresql/*/bin/initdb | sort -V | tail -1)")
work=$(mktemp -d)
cd "$work"
export HOME=$work PGSYSCONFDIR=$work
# The server refuses to run as root.
owner=(); [[ $EUID != 0 ]] || { chown postgres .; owner=(runuser -u postgres --); }
trap '"${owner[@]}" "$tools/pg_ctl" -D data -m immediate stop &>/dev/null || true; rm -rf "$work"' EXIT

"${owner[@]}" "$tools/initdb" -D data -U admin -E UTF8 --locale=C --no-sync --auth=trust >/dev/null
cat >data/pg_hba.conf <<'END'
local all all trust
hostssl all careful 127.0.0.1/32 scram-sha-256
hostssl all certified 127.0.0.1/32 cert
host all careful,certified 127.0.0.1/32 reject
host all plain 127.0.0.1/32 password
host all all 127.0.0.1/32 md5
END
for attempt in {1..10}; do
    port=$((20000 + RANDOM % 10000))
    "${owner[@]}" "$tools/pg_ctl" -D data -l log -w -o "-h 127.0.0.1 -p $port -k $work" start &>/dev/null && break
    ((attempt < 10)) || { cat log; exit 1; }
done

"$tools/psql" -Xq -v ON_ERROR_STOP=1 -h "$work" -p "$port" -U admin postgres <<'END'
SET client_encoding = UTF8;
CREATE TABLE town (id int PRIMARY KEY, name text, code text UNIQUE);
CREATE TABLE person (id bigint PRIMARY KEY, gone int, name text, home text REFERENCES town (code));
ALTER TABLE person DROP gone;
CREATE TABLE "Odd ""name""" (b text, "é/a" int, PRIMARY KEY ("é/a", b));
CREATE TABLE link (who bigint REFERENCES person, x int, y text, FOREIGN KEY (x, y) REFERENCES "Odd ""name""");
CREATE SCHEMA sales;
CREATE DOMAIN price AS numeric(6, 2);
CREATE TABLE sales.kinds (id int PRIMARY KEY, n price, f float8, b bool, d date, t timestamptz, x bytea, j jsonb);
CREATE TABLE event (id int PRIMARY KEY) PARTITION BY RANGE (id);
CREATE TABLE early PARTITION OF event FOR VALUES FROM (0) TO (10);
CREATE TABLE late PARTITION OF event FOR VALUES FROM (10) TO (100000);
CREATE TABLE empty ();
CREATE DOMAIN low_price AS price;
CREATE DOMAIN low_prices AS low_price[];
CREATE DOMAIN fee AS money;
CREATE TABLE coin (worth money PRIMARY KEY);
CREATE TABLE bill (low low_price, lows low_prices, total fee REFERENCES coin, parts money[]);
INSERT INTO coin VALUES (-1234.50);
INSERT INTO bill VALUES (3.10, '{4.20}', -1234.50, '{5000}');
CREATE EXTENSION citext;
CREATE EXTENSION ltree;
CREATE TYPE mood AS ENUM ('calm');
CREATE TABLE tag (name citext PRIMARY KEY, path ltree UNIQUE, code text COLLATE "C" UNIQUE, mood mood UNIQUE);
CREATE TABLE post (id int PRIMARY KEY, tag citext REFERENCES tag, path ltree REFERENCES tag (path),
    code varchar COLLATE "POSIX" REFERENCES tag (code), mood mood REFERENCES tag (mood), words text[], sizes price[], body text);
INSERT INTO tag VALUES ('Rust', 'a.b', 'r', 'calm');
INSERT INTO post VALUES (1, 'rust', 'a.b', 'r', 'calm', ARRAY['a, b', 'c"', NULL, 'NULL'], '{{1.50},{2}}', E'x\t\\N\ny');
CREATE VIEW everyone AS SELECT * FROM person;
INSERT INTO town VALUES (1, 'Karlsruhe', 'KA'), (2, 'Zürich', 'ZH');
INSERT INTO person VALUES (7, 'Ada Brandt', 'KA'), (8, 'Ben Okafor', NULL), (9, 'Cleo Marsh', 'ZH');
INSERT INTO "Odd ""name""" VALUES ('u=v', 3);
INSERT INTO link VALUES (7, 3, 'u=v'), (7, 3, 'u=v');
INSERT INTO sales.kinds VALUES (1, 2.50, 80.25, true, '2020-02-29', '2020-02-29 10:00+02', '\x00ff', '{"a": 1}');
INSERT INTO event SELECT generate_series(1, 20000);
INSERT INTO empty DEFAULT VALUES;
CREATE ROLE reader LOGIN PASSWORD 'hunter@2/é';
CREATE ROLE plain LOGIN PASSWORD 'hunter2' IN ROLE reader;
CREATE ROLE careful LOGIN PASSWORD 'hunter2' IN ROLE reader;
CREATE ROLE certified LOGIN IN ROLE reader;
SET password_encryption = md5;
CREATE ROLE legacy LOGIN PASSWORD 'hunter2' IN ROLE reader;
GRANT USAGE ON SCHEMA sales TO reader;
GRANT SELECT ON ALL TABLES IN SCHEMA public, sales TO reader;
CREATE TABLE private (salary int);
CREATE TABLE staff (id int PRIMARY KEY, name text, salary int);
CREATE TABLE visit (id int PRIMARY KEY, who int REFERENCES staff, note text);
INSERT INTO staff VALUES (1, 'Dee', 90);
INSERT INTO visit VALUES (1, 1, 'early');
GRANT SELECT (id, name) ON staff TO reader;
GRANT SELECT (who, note) ON visit TO reader;
ALTER DATABASE postgres SET DateStyle = German;
END

passed=0 failed=0
check() {
    if "${@:2}"; then passed=$((passed + 1)); else failed=$((failed + 1)); echo "FAILED: $1"; fi
}
triples() {
    "$binary" export --base-iri http://db/ --data "$1" 2>messages |
        sed -E 's|<http://db/([^>]*)>|\1|g; s|<http://www.w3.org/[^#]*#([^>]*)>|\1|g; s| \.$||' | sort
}
gives_the_same() { triples "$1" | cmp -s - expected; }
count() { [[ $(grep -cE "$2" expected) == "$1" ]]; }
refused() { ! triples "$1" >/dev/null && grep -qF "$2" messages && ! grep -q hunter messages; }
lacks_password() { grep -rqa hunter "$@"; [[ $? == 1 ]]; }
psql_connects() { "$tools/psql" -Xqw -c '' "$1" &>/dev/null; }
# Each of these has the verdict that psql has.
both_read() { psql_connects "$1" && gives_the_same "$1"; }
both_refuse() { ! psql_connects "$1" && refused "$1" "$2"; }

server=127.0.0.1:$port/postgres
address=postgresql://reader:hunter%402%2F%C3%A9@$server
triples "$address" >expected || { cat messages; exit 1; }
while read -r triple; do check "$triple" grep -qxF "$triple" expected; done <<'END'
town/id=2 type town
town/id=2 town#name "Zürich"
person/id=7 person#id "7"^^integer
person/id=7 person#ref-home town/id=1
Odd%20%22name%22/é%2Fa=3;b=u%3Dv Odd%20%22name%22#b "u=v"
sales/kinds/id=1 sales/kinds#n "2.5"^^decimal
sales/kinds/id=1 sales/kinds#f "8.025E1"^^double
sales/kinds/id=1 sales/kinds#b "true"^^boolean
sales/kinds/id=1 sales/kinds#d "2020-02-29"^^date
sales/kinds/id=1 sales/kinds#t "2020-02-29T08:00:00Z"^^dateTime
sales/kinds/id=1 sales/kinds#x "00FF"^^hexBinary
sales/kinds/id=1 sales/kinds#j "{\"a\": 1}"
post/id=1 post#ref-tag tag/name=Rust
post/id=1 post#ref-path tag/name=Rust
post/id=1 post#ref-code tag/name=Rust
post/id=1 post#ref-mood tag/name=Rust
post/id=1 post#words "a, b"
post/id=1 post#words "c\""
post/id=1 post#words "NULL"
post/id=1 post#sizes "1.5"^^decimal
post/id=1 post#body "x\t\\N\ny"
staff/id=1 staff#name "Dee"
coin/worth=-1234.5 coin#worth "-1234.5"^^decimal
END
check "money and nested domains are numbers" count 4 \
    '^_:\S+ bill#(low "3.1|lows "4.2|total "-1234.5|parts "5000)"\^\^decimal$'
check "money can be a key" count 1 '^_:\S+ bill#ref-total coin/worth=-1234.5$'
check "an array gives a triple for each element" count 5 ' post#(words|sizes) '
check "a row whose key is closed is a blank node" count 1 '^_:\S+ visit#ref-who staff/id=1$'
check "a closed column is reported" grep -q 'public.staff: this user may not read the columns salary' messages
check "a null gives no triple" count 3 '^person/id=8 '
check "equal rows without a key stay two" count 2 '^_:\S+ link#ref-x;y Odd%20%22name%22/é%2Fa=3;b=u%3Dv$'
check "a row without columns is a node" count 1 '^_:\S+ type empty$'
check "partitions are one table" count 20000 ' type (event|early|late)$'
check "a view is reported" grep -q 'public.everyone: a view' messages
check "a forbidden table is reported" grep -q 'public.private: this user may not read it' messages
check "warnings hold no password" lacks_password messages

check "an MD5 password" gives_the_same "postgres://legacy:hunter2@$server"
check "a plain password" gives_the_same "postgresql://$server?user=plain&password=hunter2"
PGPASSWORD='hunter@2/é' check "a password from the environment" gives_the_same "postgresql://reader@$server"
check "a Unix socket" gives_the_same "postgresql://reader@/postgres?host=$work&port=$port"
check "a wrong password" refused "postgresql://reader:hunter3@$server" "password authentication failed"
check "no password" refused "postgresql://reader@$server" "PGPASSWORD"
check "a missing database" refused "${address}x" "does not exist"
check "several hosts" gives_the_same "postgresql://legacy:hunter2@$(sed 's|/|%2F|g' <<<"$work/none"):1,$server"
echo "127.0.0.1:$port:*:legacy:hunter2" >.pgpass
chmod 644 .pgpass
check "a password file that others can read" refused "postgresql://legacy@$server" "chmod 600"
chmod 600 .pgpass
check "a password file" gives_the_same "postgresql://legacy@$server"
for demand in sslmode=require ssl=true; do check "$demand without TLS" refused "$address?$demand" "TLS"; done
PGREQUIRESSL=1 check "PGREQUIRESSL without TLS" refused "$address" "TLS"
check "channel binding without TLS" refused "$address?channel_binding=require" "channel binding"
check "a mistyped key" both_refuse "$address?sslMode=require" "did you mean sslmode"
check "a key without a value" both_refuse "$address?sslmode" "no ="
check "an empty sslmode" both_refuse "$address?sslmode=" "empty"
check "an @ in a parameter" both_refuse "$address?application_name=a@127.0.0.1:$port/postgres&sslmode=require" "TLS"
check "settings of the socket" both_read "$address?application_name=a@b&keepalives_idle=9&keepalives_count=2&client_encoding=UTF8"
PGHOST=$work check "hostaddr beside a folder goes by TCP" \
    both_refuse "postgresql://legacy:hunter2@/postgres?hostaddr=127.0.0.1&port=$port&sslmode=require" "TLS"
printf '[shop]\nhost=127.0.0.1\nport=%s\ndbname=postgres\nuser=legacy\n' "$port" >.pg_service.conf
printf '[safe]\nsslmode=require\n' >pg_service.conf
PGHOST=$work PGPORT=$port PGDATABASE=template1 check "a service" both_read "postgresql://?service=shop"
PGHOST=$work PGPORT=$port PGDATABASE=template1 PGSERVICE=shop check "PGSERVICE" both_read "postgresql://"
check "a service of the system" both_refuse "$address?service=safe" "TLS"
check "an unknown service" both_refuse "$address?service=absent" "no service file"

certificate() { openssl req -x509 -newkey rsa:2048 -nodes -keyout "$1.key" -out "$1.crt" -subj "/CN=$2" "${@:3}" 2>/dev/null; }
signed=(-CA root.crt -CAkey root.key -addext basicConstraints=critical,CA:FALSE)
certificate root root
certificate own db.test
certificate server server "${signed[@]}" -addext subjectAltName=IP:127.0.0.1
certificate client certified "${signed[@]}"
[[ $EUID != 0 ]] || chown postgres own.key server.key
serve_with() {
    printf "ssl = on\nssl_ca_file = '$work/root.crt'\nssl_cert_file = '$work/$1.crt'\nssl_key_file = '$work/$1.key'\n" >>data/postgresql.conf
    echo "ssl_max_protocol_version = '${2-}'" >>data/postgresql.conf
    "${owner[@]}" "$tools/pg_ctl" -D data -l log -w restart >/dev/null
}
serve_with server
careful=postgresql://careful:hunter2@$server
named="$careful?host=db.test&hostaddr=127.0.0.1"
check "a server that demands TLS" refused "$careful?sslmode=disable" "pg_hba.conf"
for way in '' sslmode=allow ssl=true channel_binding=require 'sslmode=verify-full&sslrootcert=root.crt'; do
    check "TLS by '$way'" gives_the_same "$careful?$way"
done
SSL_CERT_FILE=root.crt check "the system's authorities" gives_the_same "$careful?sslrootcert=system"
check "a client's certificate" gives_the_same "postgresql://certified@$server?sslcert=client.crt&sslkey=client.key"
check "no root certificate" refused "$careful?sslmode=verify-ca" "sslrootcert"
check "another authority" refused "$careful?sslmode=require&sslrootcert=own.crt" "certificate"
check "another name passes verify-ca" gives_the_same "$named&sslmode=verify-ca&sslrootcert=root.crt"
check "another name fails verify-full" refused "$named&sslmode=verify-full&sslrootcert=root.crt" "not valid for name"
folder="$careful?host=$work&hostaddr=127.0.0.1&sslrootcert=root.crt"
check "a folder is no name for verify-full" both_refuse "$folder&sslmode=verify-full" "host is a folder"
check "and passes verify-ca" both_read "$folder&sslmode=verify-ca"

printf '[ca]\ndefault_ca = own\n[own]\ndatabase = issued\ncrlnumber = number\ndefault_md = sha256\n' >ca.conf
# The name of a list, its signer, and the certificate that it revokes.
revoke() {
    local ca=(openssl ca -config ca.conf -cert "$2.crt" -keyfile "$2.key")
    : >issued; echo 01 >number
    "${ca[@]}" -revoke "$3.crt" 2>/dev/null
    "${ca[@]}" -gencrl -crldays 1 -out "$1.crl" "${@:4}" 2>/dev/null
}
revoke other root client
revoke server root server
revoke root root root
revoke own own own
revoke old root client -crl_lastupdate 20200101000000Z -crl_nextupdate 20200102000000Z
verified="$careful?sslmode=verify-full&sslrootcert=root.crt"
check "a list that revokes another" both_read "$verified&sslcrl=other.crl"
check "a revoked certificate" both_refuse "$named&sslmode=verify-ca&sslrootcert=root.crt&sslcrl=server.crl" "Revoked"
check "a revoked root" both_refuse "$verified&sslcrl=root.crl" "Revoked"
check "a list that is out of date" both_refuse "$verified&sslcrl=old.crl" "expired"
check "a list of another authority" both_refuse "$verified&sslcrl=own.crl" "Revocation"
check "a missing list" refused "$verified&sslcrl=absent.crl" "absent.crl"
mkdir .postgresql
cp server.crl .postgresql/root.crl
check "root.crl" both_refuse "$verified" "Revoked"
rm -r .postgresql

check "a version that is high enough" both_read "$verified&ssl_min_protocol_version=TLSv1.3"
check "a version that does not exist" both_refuse "$verified&ssl_min_protocol_version=1.3" "TLSv1.3"
serve_with own TLSv1.2
check "a version that is too low" both_refuse "$careful?sslmode=require&ssl_min_protocol_version=TLSv1.3" "TLS"
check "a revoked certificate that is its own root" \
    both_refuse "$careful?sslmode=verify-ca&sslrootcert=own.crt&sslcrl=own.crl" "Revoked"
serve_with own
check "a certificate that is its own root" gives_the_same "$named&sslmode=verify-full&sslrootcert=own.crt"
check "its common name is checked" refused "$careful?sslmode=verify-full&sslrootcert=own.crt" "not valid for name"

"$tools/psql" -Xq -h "$work" -p "$port" -U admin postgres -c 'ALTER TABLE link ENABLE ROW LEVEL SECURITY'
triples "$address" >/dev/null
check "hidden rows are reported" grep -q 'public.link: row-level security' messages
check "and refused on request" test "$("$binary" export --strict --data "$address" 2>&1 | grep -c 'row-level')" = 1
printf '[input]\nviews = true\n' >views.toml
"$binary" export --config views.toml --data "$address" >with_views 2>messages
check "a view on request" test "$(grep -c 'everyone#name' with_views)" = 3
"$tools/psql" -Xq -v ON_ERROR_STOP=1 -h "$work" -p "$port" -U admin postgres <<'END'
CREATE FUNCTION links() RETURNS SETOF link LANGUAGE plpgsql AS 'BEGIN RETURN QUERY SELECT * FROM public.link; END';
CREATE VIEW whole AS SELECT * FROM link;
CREATE MATERIALIZED VIEW whole_stored AS SELECT * FROM link;
CREATE VIEW part_owned AS SELECT * FROM link;
ALTER VIEW part_owned OWNER TO plain;
CREATE VIEW part_nested AS SELECT * FROM part_owned;
CREATE VIEW part_called AS SELECT * FROM links();
CREATE MATERIALIZED VIEW part_stored AS SELECT * FROM part_owned;
END
view_is_filtered() {
    "$tools/psql" -Xq -h "$work" -p "$port" -U admin postgres \
        -c "CREATE ROLE $1 LOGIN; GRANT SELECT ON $1, link, town TO $1"
    "$binary" export --config views.toml --data "postgresql://$1@/postgres?host=$work&port=$port" &>messages &&
        [[ $(grep -c "public.$1: row-level" messages) == "$2" ]]
}
for view in part_owned part_nested part_called part_stored; do check "$view is reported" view_is_filtered $view 1; done
for view in whole whole_stored; do check "$view is not" view_is_filtered $view 0; done

"$binary" index --data "$address" --out index &>messages || cat messages
check "an index holds no password" lacks_password index messages
"$binary" search --data index -k 1 --format json person karlsruhe >reply || true
check "a search follows a foreign key" grep -q 'person/id=7' reply

"${owner[@]}" "$tools/pg_ctl" -D data -m fast stop >/dev/null
check "a stopped server" refused "postgresql://reader:hunter2@/postgres?host=$work&port=$port" "cannot connect"
echo "postgres: $passed passed, $failed failed"
((failed == 0))
