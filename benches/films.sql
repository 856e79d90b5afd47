-- Generates 1.7 million rows, the same in SQLite and in PostgreSQL. docs/databases.md has the measurements.
CREATE TEMPORARY TABLE number AS
WITH RECURSIVE counter (n) AS (SELECT CAST(0 AS bigint) UNION ALL SELECT n + 1 FROM counter WHERE n < 999999)
SELECT n FROM counter;

-- 64,000 words of three syllables.
CREATE TEMPORARY TABLE word (n bigint PRIMARY KEY, spelling text);
INSERT INTO word
SELECT n, substr(s, CAST(n % 40 * 2 + 1 AS int), 2) || substr(s, CAST(n / 40 % 40 * 2 + 1 AS int), 2)
    || substr(s, CAST(n / 1600 * 2 + 1 AS int), 2)
FROM number, (SELECT 'babebibodadedidokakekikolalelilomamemimonaneninorarerirosasesisotatetitovavevivo' AS s) AS syllables
WHERE n < 64000;

CREATE TABLE studio (id integer PRIMARY KEY, name text);
CREATE TABLE person (id integer PRIMARY KEY, name text, born integer);
CREATE TABLE film (id integer PRIMARY KEY, title text, year integer, studio integer REFERENCES studio);
CREATE TABLE role (film integer REFERENCES film, person integer REFERENCES person, name text, PRIMARY KEY (film, person));
CREATE TABLE review (id integer PRIMARY KEY, film integer REFERENCES film, stars integer, summary text);

INSERT INTO studio SELECT n, spelling || ' pictures' FROM word WHERE n < 1000;
INSERT INTO person
SELECT i.n, a.spelling || ' ' || b.spelling, nullif(1900 + i.n % 101, 1900)
FROM number i JOIN word a ON a.n = i.n * 31 % 2003 JOIN word b ON b.n = i.n * 7919 % 63997 WHERE i.n < 300000;
INSERT INTO film
SELECT i.n, 'the ' || a.spelling || ' of ' || b.spelling, 1920 + i.n % 103, i.n * 17 % 1000
FROM number i JOIN word a ON a.n = i.n * 101 % 9973 JOIN word b ON b.n = i.n * 211 % 63977 WHERE i.n < 200000;
INSERT INTO role
SELECT i.n / 5, i.n * 104729 % 300000, a.spelling FROM number i JOIN word a ON a.n = i.n * 13 % 63949;
INSERT INTO review
SELECT i.n, i.n * 7 % 200000, 1 + i.n % 5, a.spelling || ' and ' || b.spelling || ' but never ' || c.spelling
FROM number i JOIN word a ON a.n = i.n % 499 JOIN word b ON b.n = i.n * 3 % 4999 JOIN word c ON c.n = i.n * 5 % 49999
WHERE i.n < 199000;
