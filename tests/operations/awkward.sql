CREATE SCHEMA "Sales Dept";
CREATE TYPE mood AS ENUM ('sad', 'it''s ok', 'happy');
CREATE TYPE "Sales Dept".pair AS (a int, b text);
CREATE DOMAIN positive AS int CHECK (VALUE > 0);
CREATE DOMAIN email AS varchar(40) NOT NULL CHECK (VALUE LIKE '%@%');
CREATE DOMAIN tags AS text[];

-- Reserved words, a serial key, a reference to itself, and a trigger of its own.
CREATE TABLE "user" (
  id serial PRIMARY KEY,
  email email,
  "select" text NOT NULL DEFAULT 'it''s',
  "AND" boolean NOT NULL DEFAULT true,
  "__proto__" text,
  "first.name" text,
  boss_id int REFERENCES "user",
  revision int NOT NULL DEFAULT 0
);
CREATE FUNCTION revise() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN NEW.revision = OLD.revision + 1; RETURN NEW; END $$;
CREATE TRIGGER revise BEFORE UPDATE ON "user" FOR EACH ROW EXECUTE FUNCTION revise();

CREATE TABLE profile (user_id int PRIMARY KEY REFERENCES "user", mood mood NOT NULL DEFAULT 'it''s ok');

-- The same name in another schema, an identity key, and two references to one table.
CREATE TABLE "Sales Dept"."user" (code char(5) PRIMARY KEY, "Full Name" text, full_name text);
CREATE TABLE "Sales Dept"."order" (
  "Order ID" bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
  buyer_id int NOT NULL REFERENCES public."user",
  seller_id int REFERENCES public."user",
  agent char(5) REFERENCES "Sales Dept"."user"
);
CREATE TABLE order_lines (
  line smallint,
  order_id bigint REFERENCES "Sales Dept"."order",
  quantity positive NOT NULL DEFAULT 1,
  price numeric(8, 2) NOT NULL,
  total numeric GENERATED ALWAYS AS (quantity * price) STORED,
  PRIMARY KEY (order_id, line)
);

CREATE TABLE kinds (
  id uuid PRIMARY KEY DEFAULT gen_random_uuid(),
  zoned timestamptz NOT NULL DEFAULT now(),
  naive timestamp,
  day date,
  clock time,
  span interval,
  address inet,
  ratio real DEFAULT -1.5,
  pair "Sales Dept".pair,
  place point,
  during int4range,
  bits bit(3),
  moods mood[] NOT NULL DEFAULT '{}',
  counts positive[],
  tags tags,
  codes char(3)[],
  settings jsonb NOT NULL DEFAULT '{}',
  document json,
  picture bytea,
  grid int[][],
  events jsonb[]
);

CREATE TABLE readings (day date, sensor int, value float8, PRIMARY KEY (day, sensor)) PARTITION BY RANGE (day);
CREATE TABLE readings_2024 PARTITION OF readings FOR VALUES FROM ('2024-01-01') TO ('2025-01-01');
CREATE TABLE readings_rest PARTITION OF readings DEFAULT;
CREATE TABLE alarms (id int PRIMARY KEY, day date, sensor int, FOREIGN KEY (day, sensor) REFERENCES readings);

CREATE TABLE "we""ird'; --
table" ("a\b $landfall$ $1 %s" text NOT NULL UNIQUE, "größe" int, "new" text, "constructor" text);

CREATE TABLE no_key (note text UNIQUE);
CREATE TABLE "no
key" (note text);
CREATE TABLE blobs (hash bytea PRIMARY KEY);
CREATE TABLE uploads (id int PRIMARY KEY, hash bytea REFERENCES blobs);
CREATE VIEW bosses AS SELECT * FROM "user" WHERE boss_id IS NULL;
CREATE MATERIALIZED VIEW totals AS SELECT sum(total) FROM order_lines;

INSERT INTO "user" (email, "__proto__") VALUES ('ada@example.com', 'plain');
INSERT INTO "Sales Dept"."user" VALUES ('AB', 'Spaced', 'snake');
INSERT INTO "Sales Dept"."order" (buyer_id, agent) VALUES (1, 'AB');
INSERT INTO order_lines VALUES (1, 1, 3, 2.50);
