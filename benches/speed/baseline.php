<?php
// The least that a PHP menu can do: a persistent connection, one query per parent, no TYPO3.

const LEVELS = 3;

function printChildren(mysqli $database, int $parent, int $level): void
{
    $children = $database->query(sprintf(
        "SELECT uid, title FROM pages WHERE pid = %1\$d AND NOT (deleted OR hidden OR nav_hide OR sys_language_uid OR t3ver_wsid)
         AND doktype < 199 AND fe_group IN ('', '0', '-1') AND starttime <= %2\$d AND (endtime = 0 OR endtime > %2\$d) ORDER BY sorting",
        $parent,
        $_SERVER['REQUEST_TIME'],
    ));
    foreach ($children->fetch_all() as [$uid, $title]) {
        printf('<page uid="%1$d" title="%2$s" link="index.php?id=%1$d">', $uid, htmlspecialchars($title, ENT_XML1 | ENT_COMPAT));
        if ($level < LEVELS) {
            printChildren($database, (int) $uid, $level + 1);
        }
        echo '</page>';
    }
}

$url = parse_url($_SERVER['DATABASE_URL']);
$database = new mysqli("p:{$url['host']}", $url['user'], rawurldecode($url['pass']), substr($url['path'], 1), $url['port']);
ob_start();
header('Content-Type: text/xml; charset=utf-8');
echo '<?xml version="1.0" encoding="utf-8"?><menu>';
printChildren($database, (int) $_GET['id'], 1);
echo '</menu>';
