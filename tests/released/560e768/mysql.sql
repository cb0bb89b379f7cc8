CREATE TABLE `t3gate_blobs` (
  `owner` varchar(48) CHARACTER SET ascii COLLATE ascii_bin NOT NULL,
  `id` varchar(32) CHARACTER SET ascii COLLATE ascii_bin NOT NULL,
  `part` int(11) NOT NULL,
  `bytes` int(11) NOT NULL,
  `expires_at` bigint(20) DEFAULT NULL,
  `content` mediumblob NOT NULL,
  PRIMARY KEY (`owner`,`id`,`part`),
  KEY `by_expiry` (`expires_at`,`bytes`)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_general_ci;
INSERT INTO `t3gate_blobs` VALUES
('dadb60466a55e97af614494bd703c4077-0','ef9dcf9e5c99fc434d1a1d2a17b27b8d',0,8,NULL,0x416C6C20646F6E65),
('dadb60466a55e97af614494bd703c4077-0','parcel',0,1307,NULL,0x7B226B696E64223A226D61696C222C22746F223A5B226F6666696365406578616D706C652E6F7267225D2C226363223A5B5D2C22626363223A5B5D2C227265706C795F746F223A5B5D2C227375626A656374223A22536561747320666F7220C39C6E616C20F09F9880222C22626F6479223A7B226E616D65223A226C65747465722E68746D6C222C226D656469615F74797065223A22746578742F68746D6C3B20636861727365743D7574662D38222C22626173653634223A225043466B62324E306558426C494768306257772B436A786F6447317349477868626D6339496D5675496A3438614756685A443438625756305953426A614746796332563050534A31644759744F43492B504852706447786C506B4675625756735A4856755A79426D773778794945664470484E305A54777664476C306247552B50484E306557786C506D4A765A486C375A6D39756443316D5957317062486B36633246756379317A5A584A705A6A746D623235304C584E70656D55364D544677644474736157356C4C57686C6157646F64446F784C6A5239644746696247563764326C6B644767364D5441774A54746962334A6B5A584974593239736247467763325536593239736247467763325537625746795A326C754F6A41674D4341784D4842306658526F4C48526B653342685A475270626D63364E4842304944687764434130634851674D4474305A5868304C574673615764754F6D786C5A6E5137646D567964476C6A59577774595778705A323436644739776657677965325A76626E517463326C365A546F784D3342304F323168636D6470626A6F784E484230494441674E48423066584237625746795A326C754F6A41674D43413263485239634378305A487476646D56795A6D787664793133636D46774F6D46756558646F5A584A6C6653357A6457317459584A3565335268596D786C4C577868655739316444706D6158686C5A483075633356746257467965534230596D396B65534230614874336157523061446F304D4356394C6E4E3162573168636E6B67644767734C6E4E3162573168636E6B6764475237596D39795A4756794C574A766448527662546F7863486767633239736157516749324E6A593330384C334E306557786C506A787A64486C735A5434384C334E306557786C506A7776614756685A443438596D396B6554343864474669624755675932786863334D39496E4E3162573168636E6B69506A7830636A34386447672B626D46745A5477766447672B5048526B50734F63626D4673495043666D4941384C33526B506A77766448492B50485279506A7830614435756233526C50433930614434386447512B5A4739755A533530654851384C33526B506A77766448492B5043393059574A735A54343864474669624755675932786863334D39496E4E3162573168636E6B69506A7830636A34386447672B564756735A58426F6232356C50433930614434386447512B4D444579504339305A4434384C335279506A7830636A34386447672B6332566864484D384C33526F506A78305A4434794C6A55384C33526B506A77766448492B5043393059574A735A5434384C324A765A486B2B5043396F6447317350676F3D222C226265636F6D65735F706466223A66616C73657D2C226174746163686D656E7473223A5B7B2275706C6F6164223A7B226964223A226566396463663965356339396663343334643161316432613137623237623864222C226E616D65223A22646F6E652E747874222C226279746573223A387D7D5D2C2272656163686564223A5B5D7D),
('s7b905858d02822f6dddb4f48e7309d22','ef9dcf9e5c99fc434d1a1d2a17b27b8d',0,8,NULL,0x416C6C20646F6E65),
('v57baa91c4ceb6beedc0d7d618d988481','8a4666de16eb549d1398bc8cfa47ff5c',0,8,4797875366,0x48616C6620776179),
('v7b905858d02822f6dddb4f48e7309d22','ef9dcf9e5c99fc434d1a1d2a17b27b8d',0,8,4797875366,0x416C6C20646F6E65),
('vad73bef82b124bdaa359674e683466a7','8a4666de16eb549d1398bc8cfa47ff5c',0,8,4797875365,0x48616C6620776179);
CREATE TABLE `t3gate_deliveries` (
  `id` bigint(20) NOT NULL AUTO_INCREMENT,
  `token` varchar(40) CHARACTER SET ascii COLLATE ascii_bin NOT NULL,
  `visit` char(32) CHARACTER SET ascii COLLATE ascii_bin NOT NULL,
  `form` varchar(64) CHARACTER SET ascii COLLATE ascii_bin NOT NULL,
  `kind` varchar(16) CHARACTER SET ascii COLLATE ascii_general_ci NOT NULL,
  `target` text NOT NULL,
  `subject` text NOT NULL,
  `state` varchar(16) CHARACTER SET ascii COLLATE ascii_general_ci NOT NULL,
  `attempts` bigint(20) NOT NULL,
  `error` text DEFAULT NULL,
  `created_at` bigint(20) NOT NULL,
  `due_at` bigint(20) NOT NULL,
  `leased_until` bigint(20) NOT NULL,
  PRIMARY KEY (`id`),
  KEY `by_state` (`state`,`due_at`),
  KEY `by_form` (`form`,`id`),
  KEY `by_visit` (`visit`)
) ENGINE=InnoDB AUTO_INCREMENT=2 DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_general_ci;
INSERT INTO `t3gate_deliveries` VALUES
(1,'adb60466a55e97af614494bd703c4077-0','7b905858d02822f6dddb4f48e7309d22','database','email','office@example.org','Seats for Ünal 😀','waiting',1,'Connection error: Connection refused (os error 111)',1797875366,1797875368,0);
CREATE TABLE `t3gate_migrations` (
  `version` int(11) NOT NULL,
  PRIMARY KEY (`version`)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_general_ci;
INSERT INTO `t3gate_migrations` VALUES
(1),
(2);
CREATE TABLE `t3gate_revisions` (
  `kind` varchar(16) CHARACTER SET ascii COLLATE ascii_bin NOT NULL,
  `sequence` bigint(20) NOT NULL,
  `name` varchar(64) CHARACTER SET ascii COLLATE ascii_bin NOT NULL,
  `revision` bigint(20) NOT NULL,
  `body` mediumtext CHARACTER SET utf8mb4 COLLATE utf8mb4_bin DEFAULT NULL,
  `origin` varchar(255) NOT NULL,
  `created_at` bigint(20) NOT NULL,
  PRIMARY KEY (`kind`,`sequence`),
  UNIQUE KEY `by_name` (`kind`,`name`,`revision`)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_general_ci;
INSERT INTO `t3gate_revisions` VALUES
('form',1,'database',1,'title: Anmeldung für Gäste\nstorage: database\nsessionMinutes: 50000000\npages:\n  - id: one\n    groups:\n      - columns: [[{ field: name, required: true }, { field: note, type: file }, { button: next }]]\n  - id: two\n    groups:\n      - use: contact\n      - columns: [[{ field: seats, type: number }, { button: next }]]\n    outputs:\n      - store: true\n      - email: { to: office@example.org, subject: \"Seats for {{ name }}\", body: letter, attach: [note] }\noutputPages: [{ id: letter, summary: true }]\n','create',1797875365),
('form',2,'cookie',1,'title: Anmeldung für Gäste\nstorage: cookie\nsessionMinutes: 50000000\npages:\n  - id: one\n    groups:\n      - columns: [[{ field: name, required: true }, { field: note, type: file }, { button: next }]]\n  - id: two\n    groups:\n      - use: contact\n      - columns: [[{ field: seats, type: number }, { button: next }]]\n    outputs:\n      - store: true\n      - email: { to: office@example.org, subject: \"Seats for {{ name }}\", body: letter, attach: [note] }\noutputPages: [{ id: letter, summary: true }]\n','create',1797875365),
('item',1,'contact',1,'kind: group\ngroup:\n  columns: [[{ field: phone, label: Telephone }]]\n','create',1797875365),
('profile',1,'tabs',1,'rootTagName = menu\n10 = LEVEL\n10.tagName = p\n10.uid = ATTRIBUTE\n10.uid.name = uid\n10.uid.field = uid\n\n','create',1797875365),
('profile',2,'tabs',2,'# Grüße 😀\r\nrootTagName = menu\n10 = LEVEL\n10.tagName = p\n10.uid = ATTRIBUTE\n10.uid.name = uid\n10.uid.field = uid\n10.kind = ATTRIBUTE\n10.kind.name = kind\n10.kind.value = \"ä\" & \\\n20 < 10\n\n','update',1797875365),
('profile',3,'gone',1,'rootTagName = menu\n10 = LEVEL\n10.tagName = p\n10.uid = ATTRIBUTE\n10.uid.name = uid\n10.uid.field = uid\n\n','create',1797875365),
('profile',4,'gone',2,NULL,'delete',1797875365);
CREATE TABLE `t3gate_runs` (
  `id` char(32) CHARACTER SET ascii COLLATE ascii_bin NOT NULL,
  `expires_at` bigint(20) NOT NULL,
  PRIMARY KEY (`id`),
  KEY `by_expiry` (`expires_at`)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_general_ci;
INSERT INTO `t3gate_runs` VALUES
('adb60466a55e97af614494bd703c4077',4797875366);
CREATE TABLE `t3gate_secrets` (
  `name` varchar(32) CHARACTER SET ascii COLLATE ascii_bin NOT NULL,
  `secret` varchar(255) CHARACTER SET ascii COLLATE ascii_general_ci NOT NULL,
  PRIMARY KEY (`name`)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_general_ci;
INSERT INTO `t3gate_secrets` VALUES
('cookie','4087f85755114154e6b31d1d073cd6e43a7f4e73e8030804d42832813dd0f6135308042c81d49a31b0ef2618c680260a3883373424385bcfef04f8af36f52717');
CREATE TABLE `t3gate_submissions` (
  `id` bigint(20) NOT NULL AUTO_INCREMENT,
  `visit` char(32) CHARACTER SET ascii COLLATE ascii_bin NOT NULL,
  `form` varchar(64) CHARACTER SET ascii COLLATE ascii_bin NOT NULL,
  `revision` bigint(20) NOT NULL,
  `created_at` bigint(20) NOT NULL,
  `updated_at` bigint(20) NOT NULL,
  `entries` mediumtext NOT NULL,
  PRIMARY KEY (`id`),
  UNIQUE KEY `visit` (`visit`),
  KEY `by_form` (`form`,`id`),
  KEY `by_age` (`form`,`created_at`)
) ENGINE=InnoDB AUTO_INCREMENT=2 DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_general_ci;
INSERT INTO `t3gate_submissions` VALUES
(1,'7b905858d02822f6dddb4f48e7309d22','database',1,1797875366,1797875366,'[{\"field\":\"name\",\"label\":\"name\",\"is_number\":false,\"answer\":\"Ünal 😀\"},{\"field\":\"note\",\"label\":\"note\",\"is_number\":false,\"answer\":{\"id\":\"ef9dcf9e5c99fc434d1a1d2a17b27b8d\",\"name\":\"done.txt\",\"bytes\":8}},{\"field\":\"phone\",\"label\":\"Telephone\",\"is_number\":false,\"answer\":\"012\"},{\"field\":\"seats\",\"label\":\"seats\",\"is_number\":true,\"answer\":\"2.5\"}]');
CREATE TABLE `t3gate_visits` (
  `id` char(32) CHARACTER SET ascii COLLATE ascii_bin NOT NULL,
  `body` mediumtext NOT NULL,
  `expires_at` bigint(20) NOT NULL,
  PRIMARY KEY (`id`),
  KEY `by_expiry` (`expires_at`)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_general_ci;
INSERT INTO `t3gate_visits` VALUES
('7b905858d02822f6dddb4f48e7309d22','{\"id\":\"7b905858d02822f6dddb4f48e7309d22\",\"token\":\"46a5f64c219b725d5f9edb1c28b50f7b\",\"version\":{\"revision\":1,\"repository\":1},\"trail\":[\"one\",\"two\",\"_done\"],\"jumps\":{},\"furthest\":\"_done\",\"answers\":{\"name\":\"Ünal 😀\",\"note\":{\"id\":\"ef9dcf9e5c99fc434d1a1d2a17b27b8d\",\"name\":\"done.txt\",\"bytes\":8},\"phone\":\"012\",\"seats\":\"2.5\"},\"preloaded\":{},\"sealed\":2,\"sent\":{\"two\":\"03a01168c1ea218a34ec2e42355d9380\"},\"stored\":\"03a01168c1ea218a34ec2e42355d9380\",\"rounds\":1,\"downloads\":{\"two\":[]},\"has_begun\":true,\"expires_at\":4797875366}',4797875366),
('ad73bef82b124bdaa359674e683466a7','{\"id\":\"ad73bef82b124bdaa359674e683466a7\",\"token\":\"c4d1bfa2ef40d629581094b3db0ef562\",\"version\":{\"revision\":1,\"repository\":1},\"trail\":[\"one\",\"two\"],\"jumps\":{},\"furthest\":\"two\",\"answers\":{\"name\":\"Zoë\",\"note\":{\"id\":\"8a4666de16eb549d1398bc8cfa47ff5c\",\"name\":\"half.txt\",\"bytes\":8}},\"preloaded\":{},\"sealed\":0,\"sent\":{},\"stored\":\"\",\"rounds\":0,\"downloads\":{},\"has_begun\":true,\"expires_at\":4797875365}',4797875365);
