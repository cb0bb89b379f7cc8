-- The Fernhill Botanic Garden: an invented site in the layout of TYPO3 13, cut down to the columns
-- that matter here. It loads into MariaDB and MySQL, and into SQLite, which skips their /*! comments.
/*!40101 SET NAMES utf8mb4 */;

CREATE TABLE pages (
  uid INTEGER PRIMARY KEY /*!40101 AUTO_INCREMENT */,
  doktype INTEGER NOT NULL DEFAULT 1,
  title VARCHAR(255) NOT NULL DEFAULT '',
  nav_title VARCHAR(255) NOT NULL DEFAULT '',
  subtitle VARCHAR(255) NOT NULL DEFAULT '',
  url VARCHAR(255) NOT NULL DEFAULT '',
  slug VARCHAR(2048),
  description TEXT,
  keywords TEXT,
  l10n_state TEXT,
  fe_group VARCHAR(255) NOT NULL DEFAULT '0',
  pid INTEGER NOT NULL DEFAULT 0,
  sorting INTEGER NOT NULL DEFAULT 0,
  tstamp INTEGER NOT NULL DEFAULT 0,
  SYS_LASTCHANGED INTEGER NOT NULL DEFAULT 0,
  crdate INTEGER NOT NULL DEFAULT 0,
  deleted INTEGER NOT NULL DEFAULT 0,
  hidden INTEGER NOT NULL DEFAULT 0,
  nav_hide INTEGER NOT NULL DEFAULT 0,
  starttime INTEGER NOT NULL DEFAULT 0,
  endtime INTEGER NOT NULL DEFAULT 0,
  extendToSubpages INTEGER NOT NULL DEFAULT 0,
  is_siteroot INTEGER NOT NULL DEFAULT 0,
  shortcut INTEGER NOT NULL DEFAULT 0,
  shortcut_mode INTEGER NOT NULL DEFAULT 0,
  mount_pid INTEGER NOT NULL DEFAULT 0,
  mount_pid_ol INTEGER NOT NULL DEFAULT 0,
  sys_language_uid INTEGER NOT NULL DEFAULT 0,
  l10n_parent INTEGER NOT NULL DEFAULT 0,
  l18n_cfg INTEGER NOT NULL DEFAULT 0,
  no_index INTEGER NOT NULL DEFAULT 0,
  t3ver_oid INTEGER NOT NULL DEFAULT 0,
  t3ver_wsid INTEGER NOT NULL DEFAULT 0,
  t3ver_state INTEGER NOT NULL DEFAULT 0,
  perms_userid INTEGER NOT NULL DEFAULT 0,
  perms_groupid INTEGER NOT NULL DEFAULT 0,
  perms_user INTEGER NOT NULL DEFAULT 0,
  perms_group INTEGER NOT NULL DEFAULT 0,
  perms_everybody INTEGER NOT NULL DEFAULT 0
) /*!50503 CHARACTER SET utf8mb4 */;
CREATE INDEX parent ON pages (pid, deleted, hidden);
CREATE INDEX language_identifier ON pages (l10n_parent, sys_language_uid);

INSERT INTO pages (uid, pid, sorting, title, slug) VALUES
  (1, 0, 256, 'Fernhill Botanic Garden', '/'),
  (2, 1, 256, 'Plan your visit', '/visit'),
  (10, 2, 256, 'Opening hours', '/visit/opening-hours'),
  (11, 2, 512, 'Tickets & prices', '/visit/tickets'),
  (12, 2, 768, 'Getting here', '/visit/getting-here'),
  (13, 2, 1024, 'Accessibility', '/visit/accessibility'),
  (14, 2, 1280, 'Café Orangerie', '/visit/cafe'),
  (15, 2, 1536, 'Garden map for print', '/visit/map'),
  (3, 1, 512, 'The gardens', '/gardens'),
  (20, 3, 256, 'Glasshouses', '/gardens/glasshouses'),
  (21, 20, 256, 'Palm House', '/gardens/glasshouses/palm-house'),
  (22, 20, 512, 'Fernery', '/gardens/glasshouses/fernery'),
  (23, 20, 768, 'Desert House', '/gardens/glasshouses/desert-house'),
  (24, 3, 512, 'Arboretum', '/gardens/arboretum'),
  (25, 24, 256, 'Oak trail', '/gardens/arboretum/oak-trail'),
  (26, 25, 256, 'The Fernhill Oak', '/gardens/arboretum/oak-trail/fernhill-oak'),
  (27, 3, 768, 'Rock garden', '/gardens/rock-garden'),
  (28, 3, 1024, 'Old rose walk', '/gardens/rose-walk'),
  (4, 1, 768, 'What''s on', '/whats-on'),
  (30, 4, 256, 'Guided walks', '/whats-on/guided-walks'),
  (31, 4, 512, 'Family days', '/whats-on/family-days'),
  (32, 4, 768, 'Orchid festival 2024', '/whats-on/orchid-festival'),
  (33, 4, 1024, 'Bicentenary 2035', '/whats-on/bicentenary'),
  (34, 4, 1280, 'Book tickets', '/whats-on/book'),
  (5, 1, 1024, 'Learn', '/learn'),
  (40, 5, 256, 'Schools', '/learn/schools'),
  (41, 5, 512, 'Courses for adults', '/learn/courses'),
  (42, 5, 768, 'Plant library', '/learn/plants'),
  (6, 1, 1280, 'Support us', '/support'),
  (45, 6, 256, 'Become a member', '/support/membership'),
  (46, 6, 512, 'Volunteer', '/support/volunteer'),
  (47, 6, 768, 'Members'' area', '/support/members'),
  (48, 47, 256, 'Seed exchange', '/support/members/seed-exchange'),
  (49, 47, 512, 'Patrons'' evenings', '/support/members/patrons'),
  (7, 1, 1536, 'Shop', '/shop'),
  (8, 1, 1792, '---', '/separator'),
  (9, 1, 2048, 'Page not found', '/404'),
  (50, 1, 2304, 'Footer', '/footer'),
  (51, 50, 256, 'Contact', '/contact'),
  (52, 50, 512, 'Privacy', '/privacy'),
  (53, 50, 768, 'Write to the curator', '/curator'),
  (60, 1, 2560, 'Shared content', '/shared'),
  (61, 60, 256, 'Plants', '/plants'),
  (62, 61, 256, 'Ferns', '/plants/ferns'),
  (63, 61, 512, 'Alpines', '/plants/alpines');

UPDATE pages SET is_siteroot = 1, nav_title = 'Home' WHERE uid = 1;
UPDATE pages SET nav_title = 'Visit' WHERE uid = 2;
UPDATE pages SET subtitle = 'Every day but 25 December' WHERE uid = 10;
UPDATE pages SET subtitle = 'Under-fives go free' WHERE uid = 11;
UPDATE pages SET subtitle = 'Open from 10:00' WHERE uid = 14;
UPDATE pages SET nav_hide = 1 WHERE uid = 15;
UPDATE pages SET nav_title = 'Gardens' WHERE uid = 3;
UPDATE pages SET hidden = 1, subtitle = 'Closed for reglazing' WHERE uid = 23;
UPDATE pages SET deleted = 1 WHERE uid = 28;
UPDATE pages SET doktype = 4, shortcut_mode = 1 WHERE uid = 4;
UPDATE pages SET starttime = 1704067200 WHERE uid = 30;
UPDATE pages SET endtime = 1711929600 WHERE uid = 32;
UPDATE pages SET starttime = 2051222400 WHERE uid = 33;
UPDATE pages SET doktype = 4, shortcut = 11 WHERE uid = 34;
UPDATE pages SET doktype = 7, mount_pid = 61 WHERE uid = 42;
UPDATE pages SET fe_group = '-2', extendToSubpages = 1 WHERE uid = 47;
UPDATE pages SET fe_group = '2' WHERE uid = 49;
UPDATE pages SET keywords = 'ferns, shade' WHERE uid IN (22, 62);
UPDATE pages SET keywords = 'shade' WHERE uid = 25;
UPDATE pages SET SYS_LASTCHANGED = 1767225600 + uid * 86400 WHERE uid IN (10, 21, 31);
UPDATE pages SET doktype = 3, url = 'https://shop.fernhill.example/' WHERE uid = 7;
UPDATE pages SET doktype = 199 WHERE uid = 8;
UPDATE pages SET nav_hide = 1, no_index = 1 WHERE uid = 9;
UPDATE pages SET doktype = 254 WHERE uid = 50;
UPDATE pages SET doktype = 3, url = 'curator@fernhill.example' WHERE uid = 53;
UPDATE pages SET doktype = 254 WHERE uid = 60;

INSERT INTO pages (uid, pid, l10n_parent, sys_language_uid, title, slug) VALUES
  (101, 0, 1, 1, 'Botanischer Garten Fernhill', '/'),
  (102, 1, 2, 1, 'Besuch planen', '/besuch'),
  (110, 2, 10, 1, 'Öffnungszeiten', '/besuch/oeffnungszeiten'),
  (111, 2, 11, 1, 'Tickets & Preise', '/besuch/tickets'),
  (112, 2, 12, 1, 'Anreise', '/besuch/anreise'),
  (103, 1, 3, 1, 'Die Gärten', '/gaerten'),
  (120, 3, 20, 1, 'Gewächshäuser', '/gaerten/gewaechshaeuser'),
  (121, 20, 21, 1, 'Palmenhaus', '/gaerten/gewaechshaeuser/palmenhaus'),
  (122, 20, 22, 1, 'Farnhaus', '/gaerten/gewaechshaeuser/farnhaus'),
  (105, 1, 5, 1, 'Lernen', '/lernen'),
  (106, 1, 6, 1, 'Unterstützen', '/unterstuetzen'),
  (151, 50, 51, 1, 'Kontakt', '/kontakt'),
  (152, 50, 52, 1, 'Datenschutz', '/datenschutz');

UPDATE pages SET crdate = 1767225600, tstamp = 1767225600, perms_userid = 1, perms_user = 31, perms_group = 27;

CREATE TABLE fe_groups (uid INTEGER PRIMARY KEY, title VARCHAR(50), subgroup VARCHAR(255));
INSERT INTO fe_groups VALUES (1, 'Friends', ''), (2, 'Patrons', '1');

CREATE TABLE sys_category (uid INTEGER PRIMARY KEY, title VARCHAR(255));
CREATE TABLE sys_category_record_mm (
  uid_local INTEGER, uid_foreign INTEGER, sorting INTEGER, tablenames VARCHAR(64), fieldname VARCHAR(64)
);
INSERT INTO sys_category VALUES (1, 'For rainy days');
INSERT INTO sys_category_record_mm VALUES (1, 21, 1, 'pages', 'categories'), (1, 14, 2, 'pages', 'categories');

CREATE TABLE sys_redirect (
  uid INTEGER PRIMARY KEY, source_host VARCHAR(255), source_path VARCHAR(255), target VARCHAR(255),
  target_statuscode INTEGER, is_regexp INTEGER
);
INSERT INTO sys_redirect VALUES (1, '*', '/hours', 't3://page?uid=10', 301, 0);

CREATE TABLE sys_file (uid INTEGER PRIMARY KEY, storage INTEGER, identifier VARCHAR(255), mime_type VARCHAR(255));
CREATE TABLE sys_file_metadata (
  uid INTEGER PRIMARY KEY, file INTEGER, title VARCHAR(255), alternative VARCHAR(255), width INTEGER, height INTEGER
);
CREATE TABLE sys_file_reference (
  uid INTEGER PRIMARY KEY, uid_local INTEGER, uid_foreign INTEGER, tablenames VARCHAR(64), fieldname VARCHAR(64)
);
INSERT INTO sys_file VALUES (1, 0, '/images/palm-house.jpg', 'image/jpeg');
INSERT INTO sys_file_metadata VALUES (1, 1, 'The Palm House', 'A glass dome among palms', 1600, 900);
INSERT INTO sys_file_reference VALUES (1, 1, 21, 'pages', 'media');
