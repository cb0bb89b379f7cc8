BEGIN TRANSACTION;
CREATE TABLE t3gate_blobs (
  owner TEXT NOT NULL,
  id TEXT NOT NULL,
  part INTEGER NOT NULL,
  bytes INTEGER NOT NULL,
  expires_at INTEGER,
  content BLOB NOT NULL,
  PRIMARY KEY (owner, id, part)
);
INSERT INTO "t3gate_blobs" VALUES('veff419b2be8790dfafa5654a89bed7ec','8a4666de16eb549d1398bc8cfa47ff5c',0,8,4797875363,X'48616C6620776179');
INSERT INTO "t3gate_blobs" VALUES('ve9ca5f1d4a46919d039deb2563c9ee1b','8a4666de16eb549d1398bc8cfa47ff5c',0,8,4797875363,X'48616C6620776179');
INSERT INTO "t3gate_blobs" VALUES('v5a41f35b115028788e8fcb028c039491','ef9dcf9e5c99fc434d1a1d2a17b27b8d',0,8,4797875363,X'416C6C20646F6E65');
INSERT INTO "t3gate_blobs" VALUES('s5a41f35b115028788e8fcb028c039491','ef9dcf9e5c99fc434d1a1d2a17b27b8d',0,8,NULL,X'416C6C20646F6E65');
INSERT INTO "t3gate_blobs" VALUES('dccb478f4726578a6fc8e0663ac44abd1-0','parcel',0,1307,NULL,X'7B226B696E64223A226D61696C222C22746F223A5B226F6666696365406578616D706C652E6F7267225D2C226363223A5B5D2C22626363223A5B5D2C227265706C795F746F223A5B5D2C227375626A656374223A22536561747320666F7220C39C6E616C20F09F9880222C22626F6479223A7B226E616D65223A226C65747465722E68746D6C222C226D656469615F74797065223A22746578742F68746D6C3B20636861727365743D7574662D38222C22626173653634223A225043466B62324E306558426C494768306257772B436A786F6447317349477868626D6339496D5675496A3438614756685A443438625756305953426A614746796332563050534A31644759744F43492B504852706447786C506B4675625756735A4856755A79426D773778794945664470484E305A54777664476C306247552B50484E306557786C506D4A765A486C375A6D39756443316D5957317062486B36633246756379317A5A584A705A6A746D623235304C584E70656D55364D544677644474736157356C4C57686C6157646F64446F784C6A5239644746696247563764326C6B644767364D5441774A54746962334A6B5A584974593239736247467763325536593239736247467763325537625746795A326C754F6A41674D4341784D4842306658526F4C48526B653342685A475270626D63364E4842304944687764434130634851674D4474305A5868304C574673615764754F6D786C5A6E5137646D567964476C6A59577774595778705A323436644739776657677965325A76626E517463326C365A546F784D3342304F323168636D6470626A6F784E484230494441674E48423066584237625746795A326C754F6A41674D43413263485239634378305A487476646D56795A6D787664793133636D46774F6D46756558646F5A584A6C6653357A6457317459584A3565335268596D786C4C577868655739316444706D6158686C5A483075633356746257467965534230596D396B65534230614874336157523061446F304D4356394C6E4E3162573168636E6B67644767734C6E4E3162573168636E6B6764475237596D39795A4756794C574A766448527662546F7863486767633239736157516749324E6A593330384C334E306557786C506A787A64486C735A5434384C334E306557786C506A7776614756685A443438596D396B6554343864474669624755675932786863334D39496E4E3162573168636E6B69506A7830636A34386447672B626D46745A5477766447672B5048526B50734F63626D4673495043666D4941384C33526B506A77766448492B50485279506A7830614435756233526C50433930614434386447512B5A4739755A533530654851384C33526B506A77766448492B5043393059574A735A54343864474669624755675932786863334D39496E4E3162573168636E6B69506A7830636A34386447672B564756735A58426F6232356C50433930614434386447512B4D444579504339305A4434384C335279506A7830636A34386447672B6332566864484D384C33526F506A78305A4434794C6A55384C33526B506A77766448492B5043393059574A735A5434384C324A765A486B2B5043396F6447317350676F3D222C226265636F6D65735F706466223A66616C73657D2C226174746163686D656E7473223A5B7B2275706C6F6164223A7B226964223A226566396463663965356339396663343334643161316432613137623237623864222C226E616D65223A22646F6E652E747874222C226279746573223A387D7D5D2C2272656163686564223A5B5D7D');
INSERT INTO "t3gate_blobs" VALUES('dccb478f4726578a6fc8e0663ac44abd1-0','ef9dcf9e5c99fc434d1a1d2a17b27b8d',0,8,NULL,X'416C6C20646F6E65');
CREATE TABLE t3gate_deliveries (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  token TEXT NOT NULL,
  visit TEXT NOT NULL,
  form TEXT NOT NULL,
  kind TEXT NOT NULL,
  target TEXT NOT NULL,
  subject TEXT NOT NULL,
  state TEXT NOT NULL,
  attempts INTEGER NOT NULL,
  error TEXT,
  created_at INTEGER NOT NULL,
  due_at INTEGER NOT NULL,
  leased_until INTEGER NOT NULL
);
INSERT INTO "t3gate_deliveries" VALUES(1,'ccb478f4726578a6fc8e0663ac44abd1-0','5a41f35b115028788e8fcb028c039491','database','email','office@example.org','Seats for Ünal 😀','waiting',1,'Connection error: Connection refused (os error 111)',1797875363,1797875365,0);
CREATE TABLE t3gate_migrations (version INTEGER PRIMARY KEY);
INSERT INTO "t3gate_migrations" VALUES(1);
INSERT INTO "t3gate_migrations" VALUES(2);
CREATE TABLE t3gate_revisions (
  kind TEXT NOT NULL,
  sequence INTEGER NOT NULL,
  name TEXT NOT NULL,
  revision INTEGER NOT NULL,
  body TEXT,
  origin TEXT NOT NULL,
  created_at INTEGER NOT NULL,
  PRIMARY KEY (kind, sequence),
  UNIQUE (kind, name, revision)
);
INSERT INTO "t3gate_revisions" VALUES('profile',1,'tabs',1,'rootTagName = menu
10 = LEVEL
10.tagName = p
10.uid = ATTRIBUTE
10.uid.name = uid
10.uid.field = uid

','create',1797875363);
INSERT INTO "t3gate_revisions" VALUES('profile',2,'tabs',2,'# Grüße 😀
rootTagName = menu
10 = LEVEL
10.tagName = p
10.uid = ATTRIBUTE
10.uid.name = uid
10.uid.field = uid
10.kind = ATTRIBUTE
10.kind.name = kind
10.kind.value = "ä" & \
20 < 10

','update',1797875363);
INSERT INTO "t3gate_revisions" VALUES('profile',3,'gone',1,'rootTagName = menu
10 = LEVEL
10.tagName = p
10.uid = ATTRIBUTE
10.uid.name = uid
10.uid.field = uid

','create',1797875363);
INSERT INTO "t3gate_revisions" VALUES('profile',4,'gone',2,NULL,'delete',1797875363);
INSERT INTO "t3gate_revisions" VALUES('item',1,'contact',1,'kind: group
group:
  columns: [[{ field: phone, label: Telephone }]]
','create',1797875363);
INSERT INTO "t3gate_revisions" VALUES('form',1,'database',1,'title: Anmeldung für Gäste
storage: database
sessionMinutes: 50000000
pages:
  - id: one
    groups:
      - columns: [[{ field: name, required: true }, { field: note, type: file }, { button: next }]]
  - id: two
    groups:
      - use: contact
      - columns: [[{ field: seats, type: number }, { button: next }]]
    outputs:
      - store: true
      - email: { to: office@example.org, subject: "Seats for {{ name }}", body: letter, attach: [note] }
outputPages: [{ id: letter, summary: true }]
','create',1797875363);
INSERT INTO "t3gate_revisions" VALUES('form',2,'cookie',1,'title: Anmeldung für Gäste
storage: cookie
sessionMinutes: 50000000
pages:
  - id: one
    groups:
      - columns: [[{ field: name, required: true }, { field: note, type: file }, { button: next }]]
  - id: two
    groups:
      - use: contact
      - columns: [[{ field: seats, type: number }, { button: next }]]
    outputs:
      - store: true
      - email: { to: office@example.org, subject: "Seats for {{ name }}", body: letter, attach: [note] }
outputPages: [{ id: letter, summary: true }]
','create',1797875363);
CREATE TABLE t3gate_runs (
  id TEXT NOT NULL PRIMARY KEY,
  expires_at INTEGER NOT NULL
);
INSERT INTO "t3gate_runs" VALUES('ccb478f4726578a6fc8e0663ac44abd1',4797875363);
CREATE TABLE t3gate_secrets (
  name TEXT NOT NULL PRIMARY KEY,
  secret TEXT NOT NULL
);
INSERT INTO "t3gate_secrets" VALUES('cookie','8ff52c70e878e38badd8390b7ec10334c7c214b27cadbe61e85d1ddbc52c7e538ea4714f3f320b029cdf86e9ff7ffb712813333aae57bea382ed76b61cff9d0b');
CREATE TABLE t3gate_submissions (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  visit TEXT NOT NULL UNIQUE,
  form TEXT NOT NULL,
  revision INTEGER NOT NULL,
  created_at INTEGER NOT NULL,
  updated_at INTEGER NOT NULL,
  entries TEXT NOT NULL
);
INSERT INTO "t3gate_submissions" VALUES(1,'5a41f35b115028788e8fcb028c039491','database',1,1797875363,1797875363,'[{"field":"name","label":"name","is_number":false,"answer":"Ünal 😀"},{"field":"note","label":"note","is_number":false,"answer":{"id":"ef9dcf9e5c99fc434d1a1d2a17b27b8d","name":"done.txt","bytes":8}},{"field":"phone","label":"Telephone","is_number":false,"answer":"012"},{"field":"seats","label":"seats","is_number":true,"answer":"2.5"}]');
CREATE TABLE t3gate_visits (
  id TEXT NOT NULL PRIMARY KEY,
  body TEXT NOT NULL,
  expires_at INTEGER NOT NULL
);
INSERT INTO "t3gate_visits" VALUES('eff419b2be8790dfafa5654a89bed7ec','{"id":"eff419b2be8790dfafa5654a89bed7ec","token":"c26275ef2a3aff3659754fedb692f3e5","version":{"revision":1,"repository":1},"trail":["one","two"],"jumps":{},"furthest":"two","answers":{"name":"Zoë","note":{"id":"8a4666de16eb549d1398bc8cfa47ff5c","name":"half.txt","bytes":8}},"preloaded":{},"sealed":0,"sent":{},"stored":"","rounds":0,"downloads":{},"has_begun":true,"expires_at":4797875363}',4797875363);
INSERT INTO "t3gate_visits" VALUES('5a41f35b115028788e8fcb028c039491','{"id":"5a41f35b115028788e8fcb028c039491","token":"d6ab94a41f6f2be6802abf8ed8f7cf54","version":{"revision":1,"repository":1},"trail":["one","two","_done"],"jumps":{},"furthest":"_done","answers":{"name":"Ünal 😀","note":{"id":"ef9dcf9e5c99fc434d1a1d2a17b27b8d","name":"done.txt","bytes":8},"phone":"012","seats":"2.5"},"preloaded":{},"sealed":2,"sent":{"two":"03a01168c1ea218a34ec2e42355d9380"},"stored":"03a01168c1ea218a34ec2e42355d9380","rounds":1,"downloads":{"two":[]},"has_begun":true,"expires_at":4797875363}',4797875363);
CREATE INDEX t3gate_visits_by_expiry ON t3gate_visits (expires_at);
CREATE INDEX t3gate_blobs_by_expiry ON t3gate_blobs (expires_at, bytes);
CREATE INDEX t3gate_runs_by_expiry ON t3gate_runs (expires_at);
CREATE INDEX t3gate_submissions_by_form ON t3gate_submissions (form, id);
CREATE INDEX t3gate_submissions_by_age ON t3gate_submissions (form, created_at);
CREATE INDEX t3gate_deliveries_by_state ON t3gate_deliveries (state, due_at);
CREATE INDEX t3gate_deliveries_by_form ON t3gate_deliveries (form, id);
CREATE INDEX t3gate_deliveries_by_visit ON t3gate_deliveries (visit);
DELETE FROM "sqlite_sequence";
INSERT INTO "sqlite_sequence" VALUES('t3gate_submissions',1);
INSERT INTO "sqlite_sequence" VALUES('t3gate_deliveries',1);
COMMIT;
