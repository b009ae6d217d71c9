"""Rooms, without a browser: who may do what, the scores, the limits and the file."""

import asyncio
import csv
import io
import json
import shutil
import socket
import sqlite3
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path
from types import SimpleNamespace

import pytest

import osmt
from osmt.features.rooms import api, database, scores, store
from osmt.features.rooms.database import Database
from osmt.features.rooms.store import NoSuchRoom, NotAllowed, Rooms
from osmt.shell import network

FROZEN = Path(__file__).parent / "frozen" / "version-1.sqlite"
# One buyer, who takes anything: par is 10, and the moves 0, 1 and None cost 0, 6 and 10.
SURE = osmt.Instance(["lamp", "vase"], ["buyer"], [("lamp", "buyer", 1, 10), ("vase", "buyer", 1, 4)], 1)


@pytest.fixture
def rooms(tmp_path):
    with closing(Database(tmp_path / "rooms.sqlite")) as opened:
        yield Rooms(opened)


def rows(rooms, code):
    return list(csv.DictReader(io.StringIO(scores.results_csv(rooms, code).decode("utf-8-sig"))))


def test_a_class_is_ranked_by_cost_and_its_hardest_decision_is_found(rooms):
    code, teacher = rooms.open(SURE)
    moves = {"=1+1": 1, "owl": 0, "<b>é</b>": None, "fox": 1, "elk": 0}
    players = {nickname: rooms.join(code, nickname) for nickname in (*moves, "idle")}
    for nickname, move in moves.items():
        rooms.finish(code, players[nickname], 1, [move])
    rooms.finish(code, players["fox"], 1, [0])  # too late: the first game counts
    with pytest.raises(NotAllowed, match="revealed"):
        scores.for_player(rooms, code, players["owl"])
    rooms.reveal(code, teacher, 1)
    with pytest.raises(NotAllowed, match="finished"):
        scores.for_player(rooms, code, players["idle"])

    board = scores.for_board(rooms, code, 1)
    ranking = [(row["rank"], row["nickname"], row["cost"], row["reward"]) for row in board["ranking"]]
    assert ranking == [
        (1, "owl", 0, 10),
        (1, "elk", 0, 10),
        (3, "=1+1", 6, 4),
        (3, "fox", 6, 4),
        (5, "<b>é</b>", 10, 0),
    ]
    assert {choice["move"]: choice["players"] for choice in board["hardest"]["split"]} == {
        0: 2,
        1: 2,
        None: 1,
    }
    assert (board["hardest"]["move"], board["hardest"]["best"]) == (1, 0)
    assert [row["nickname"] for row in rows(rooms, code)] == ["owl", "elk", "'=1+1", "fox", "<b>é</b>"]

    for _ in range(2):  # a double click starts one game
        rooms.deal_again(code, teacher, 1)
    rooms.finish(code, players["idle"], 1, [0])  # from a phone that was offline
    rooms.finish(code, players["fox"], 2, [0])
    rooms.reveal(code, teacher, 2)
    assert len({game.seed for game in rooms.games(code)}) == 2
    assert scores.for_player(rooms, code, players["fox"])["skills"] == [4, 10]
    rooms.remove(code, teacher, rooms.seat(code, players["fox"]).player)
    assert {row["nickname"] for row in rows(rooms, code)} == {"owl", "elk", "'=1+1", "<b>é</b>", "idle"}
    with pytest.raises(NotAllowed):
        rooms.finish(code, players["fox"], 2, [0])


def test_a_secret_works_only_for_its_own_role_and_room_and_is_not_in_the_file(rooms, tmp_path):
    (code, teacher), (other, stranger) = rooms.open(SURE), rooms.open(SURE)
    player, visitor = rooms.join(code, "owl"), rooms.join(other, "owl")
    for secret in (player, stranger, ""):
        for act, *more in (
            (rooms.roll,),
            (rooms.delete,),
            (rooms.reveal, 1),
            (rooms.deal_again, 1),
            (rooms.remove, 1),
        ):
            with pytest.raises(NotAllowed):
                act(code, secret, *more)
    for secret in (teacher, visitor, ""):
        with pytest.raises(NotAllowed):
            rooms.finish(code, secret, 1, [0])
    for game, moves in ((1, []), (1, [0, 0]), (1, [2]), (2, [0])):
        with pytest.raises(osmt.InstanceError):
            rooms.finish(code, player, game, moves)
    rooms.remove(other, stranger, rooms.seat(code, player).player)
    assert rooms.seat(code, player).moves is None
    assert not any(
        secret.encode() in (tmp_path / "rooms.sqlite").read_bytes() for secret in (teacher, player)
    )
    rooms.delete(code, teacher)
    with pytest.raises(NoSuchRoom, match="has ended: its teacher deleted it"):
        rooms.seat(code, player)
    assert rooms.seat(other, visitor).joined == 1


@pytest.mark.parametrize(
    ("nickname", "cause"),
    [
        (" ", "Type a"),
        ("\u200d", "Type a"),
        ("x" * 25, "at most 24"),
        ("a\u202eb", "invisible"),
        (" OWL", "already"),
        ("ｏw\u200dl", "already"),
    ],
)
def test_a_nickname_must_be_short_visible_and_new(rooms, nickname, cause):
    code, _ = rooms.open(SURE)
    rooms.join(code, "owl")
    with pytest.raises(osmt.InstanceError, match=cause):
        rooms.join(code, nickname)


def test_limits_hold_even_when_everyone_asks_at_once(rooms, monkeypatch):
    for limit, most in (("MAX_ROOMS", 1), ("MAX_PLAYERS", 5), ("MAX_GAMES", 1)):
        monkeypatch.setattr(store, limit, most)
    code, teacher = rooms.open(SURE)
    with ThreadPoolExecutor(8) as pool:
        errors = [
            joining.exception() for joining in [pool.submit(rooms.join, code, f"p{n}") for n in range(16)]
        ]
    assert errors.count(None) == 5 and all("limit of 5 players" in str(error) for error in errors if error)
    for act in (lambda: rooms.open(SURE), lambda: rooms.deal_again(code, teacher, 1)):
        with pytest.raises(osmt.InstanceError, match="limit of 1 "):
            act()
    later = time.time() + (store.MAX_IDLE_DAYS + 1) * 86_400
    monkeypatch.setattr(store, "time", SimpleNamespace(time=lambda: later))
    with pytest.raises(NoSuchRoom, match="365 days"):
        rooms.roll(code, teacher)
    assert rooms.games(rooms.open(SURE)[0])[0].number == 1  # the idle room has made way


def test_joining_again_with_the_same_secret_gives_the_same_seat(rooms):
    (code, teacher), (other, _) = rooms.open(SURE), rooms.open(SURE)
    secret = "s" * 32
    assert [rooms.join(code, "owl", secret) for _ in range(2)] == [secret, secret]
    assert rooms.seat(code, secret).joined == 1
    for room, another, cause in (
        (code, "t" * 32, "already"),
        (code, "t", "at least"),
        (other, secret, "own"),
    ):
        with pytest.raises(osmt.InstanceError, match=cause):
            rooms.join(room, "owl", another)
    rooms.delete(code, teacher)
    with pytest.raises(NoSuchRoom, match="has ended"):
        rooms.join(code, "fox")


def test_the_teacher_can_reopen_an_earlier_game(rooms):
    code, teacher = rooms.open(SURE)
    rooms.finish(code, owl := rooms.join(code, "owl"), 1, [1])
    rooms.deal_again(code, teacher, 1)
    assert rooms.seat(code, owl).handed_in == [1]

    def board(game, secret=teacher):
        return api._board(api.Call(rooms, ("127.0.0.1", 0), {"code": code, "secret": secret, "game": game}))

    assert [(row["nickname"], row["cost"]) for row in board(1)["results"]["ranking"]] == [("owl", 6)]
    assert [(board(game)["game"], board(game)["results"]) for game in (None, 2, 9)] == [(2, None)] * 3
    with pytest.raises(NotAllowed):
        board(1, owl)


def test_viewing_a_room_keeps_it(rooms, monkeypatch):
    (viewed, teacher), (idle, _) = rooms.open(SURE), rooms.open(SURE)
    for days in (300, 600):
        later = time.time() + days * 86_400
        monkeypatch.setattr(store, "time", SimpleNamespace(time=lambda later=later: later))
        assert Rooms(rooms.database).roll(viewed, teacher)[0].number == 1
    with pytest.raises(NoSuchRoom):
        rooms.games(idle)


@pytest.mark.skipif(sys.platform == "win32", reason="There, a user's folder is private already.")
def test_only_its_owner_can_read_the_file(tmp_path):
    older = Path(shutil.copy(FROZEN, tmp_path))
    older.chmod(0o644)
    for file in (older, tmp_path / "new.sqlite"):
        Database(file).close()
        assert file.stat().st_mode & 0o777 == 0o600


def test_a_file_of_version_1_still_opens_with_the_same_scores(tmp_path, monkeypatch):
    monkeypatch.setattr(store, "MAX_IDLE_DAYS", 10**6)
    with closing(Database(Path(shutil.copy(FROZEN, tmp_path)))) as opened:
        rooms = Rooms(opened)
        game, roll = rooms.roll("HLXWR", "teacher-secret")
        assert (game.number, game.revealed, roll) == (2, False, [(1, "owl", True), (2, "fox é", False)])
        assert rooms.seat("HLXWR", "fox-secret").nickname == "fox é"
        found = [
            (int(row["game"]), row["nickname"], float(row["reward"]), round(float(row["cost"]), 4))
            for row in rows(rooms, "HLXWR")
        ]
    assert found == [(1, "owl", 135.0, 52.3306), (1, "fox é", 205.0, 59.4634), (2, "owl", 165.0, 65.6063)]


def test_a_file_that_holds_something_else_is_left_as_it_is(tmp_path, monkeypatch):
    monkeypatch.setenv("OSMT_DATA_DIR", str(tmp_path))
    file = tmp_path / "rooms.sqlite"
    for statement, cause in (
        ("PRAGMA user_version = 2", "version 2"),
        ("PRAGMA application_id = 7", "another program"),
        (None, "not a database"),
    ):
        shutil.copy(FROZEN, file)
        with closing(sqlite3.connect(file)) as sql:
            sql.execute(statement) if statement else file.write_text("nickname,reward\n" * 99)
        before = file.read_bytes()
        with pytest.raises(osmt.InstanceError, match=cause):
            Database(file)
        with closing(Database()) as usual:
            assert cause in usual.trouble and Rooms(usual).open(SURE)
        assert file.read_bytes() == before


@pytest.fixture
def saved(tmp_path, monkeypatch):
    monkeypatch.setattr(store, "MAX_IDLE_DAYS", 10**6)
    monkeypatch.setattr(database, "_PATIENCE_SECONDS", 0)
    return Path(shutil.copy(FROZEN, tmp_path))


def goes_on_in_memory(file, opened, cause, caplog):
    before = file.read_bytes()
    with closing(opened):
        rooms = Rooms(opened)
        assert [row["reward"] for row in rows(rooms, "HLXWR")] == ["135", "205", "165"]
        assert rooms.seat("HLXWR", rooms.join("HLXWR", "elk")).joined == 3
        assert cause in opened.trouble and "until the server stops" in opened.trouble
    assert caplog.messages == [f"{opened.trouble} The file is {file}"]
    assert file.read_bytes() == before


def test_a_read_only_file_is_served(saved, caplog):
    with saved.open("r+b") as file:  # permissions do not bind root, but SQLite obeys this byte of the header
        file.seek(18)
        file.write(b"\3")
    goes_on_in_memory(saved, Database(saved), "readonly", caplog)


def test_a_file_on_a_full_disk_is_served(saved, caplog):
    resource = pytest.importorskip("resource")
    usual = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (0, usual[1]))
    try:
        opened = Database(saved)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, usual)
    goes_on_in_memory(saved, opened, "cannot be written", caplog)


def test_a_disk_that_fills_up_is_reported_once_and_until_there_is_room(rooms, caplog):
    code, _ = rooms.open(SURE)
    with rooms.database.transaction() as sql:
        assert [sql.execute(f"PRAGMA {name}").fetchone() for name in ("synchronous", "fullfsync")] == [
            (3,),
            (1,),
        ]
        sql.execute("PRAGMA max_page_count = 1")
    large = osmt.generate("uniform", items=10, types=200)
    for _ in range(2):
        with pytest.raises(sqlite3.OperationalError):
            rooms.open(large)
    assert (
        rooms.instance(code) == SURE
        and "disk is full" in rooms.database.trouble
        and len(caplog.messages) == 1
    )
    sql.execute("PRAGMA max_page_count = 1000")
    assert rooms.open(large) and rooms.database.trouble is None


@pytest.mark.parametrize("lock", ["BEGIN", "BEGIN IMMEDIATE", "BEGIN EXCLUSIVE"])
def test_a_lock_at_the_start_is_waited_out(saved, lock, monkeypatch, caplog):
    with closing(sqlite3.connect(saved, isolation_level=None)) as other:
        other.execute(lock)
        other.execute("SELECT * FROM rooms").fetchall()
        with closing(Database(saved)) as opened:
            rooms = Rooms(opened)
            assert "another program has locked it" in opened.trouble and len(caplog.messages) == 1
            assert lock == "BEGIN EXCLUSIVE" or rooms.seat("HLXWR", "fox-secret").joined == 2
            monkeypatch.setattr(database, "_PATIENCE_SECONDS", 60)
            clock = SimpleNamespace(monotonic=time.monotonic, sleep=lambda _: other.rollback())
            monkeypatch.setattr(database, "time", clock)
            assert rooms.join("HLXWR", "elk") and opened.trouble is None
        assert other.execute("SELECT count(*) FROM players").fetchone() == (3,)


def test_whichever_page_is_damaged_the_rest_is_served(tmp_path, monkeypatch):
    monkeypatch.setenv("OSMT_DATA_DIR", str(tmp_path))
    monkeypatch.setattr(database, "_SETTINGS", ("foreign_keys = ON", "synchronous = OFF"))
    with closing(Database()) as opened:
        rooms = Rooms(opened)
        code, teacher = rooms.open(SURE)
        for n in range(150):
            rooms.finish(code, rooms.join(code, f"p{n}"), 1, [0])
    whole, served = (file := tmp_path / "rooms.sqlite").read_bytes(), set()
    for start in range(0, len(whole), 4096):
        file.write_bytes(damaged := whole[:start] + b"\xff" * 4096 + whole[start + 4096 :])
        with closing(Database()) as opened:
            assert "is damaged" in opened.trouble
            try:
                served.add(len(Rooms(opened).roll(code, teacher)[1]))
            except NoSuchRoom as error:
                assert "is damaged" in str(error)
        assert file.read_bytes() == damaged
    # An index loses nothing, and a page of players loses only the 50 or so on it.
    assert 150 in served and all(count == 0 or count >= 95 for count in served) and len(served) > 2


def test_each_game_is_scored_once(rooms, monkeypatch):
    scored, score = [], scores._scored
    monkeypatch.setattr(scores, "_scored", lambda values, moves: scored.append(moves) or score(values, moves))
    code, teacher = rooms.open(SURE)
    rooms.reveal(code, teacher, 1)
    for place, move in enumerate((None, 1, 0), 1):
        rooms.finish(code, player := rooms.join(code, f"p{move}"), 1, [move])
        for _ in range(2):
            found = scores.for_player(rooms, code, player)
            assert (found["rank"], found["finished"], len(rows(rooms, code))) == (1, place, place)
    assert scored == [(None,), (1,), (0,)]


def test_a_room_that_is_being_scored_holds_up_no_other(rooms, monkeypatch):
    released = threading.Event()
    monkeypatch.setitem(api._ACTIONS, "review", lambda call: call.code == "QUICK" or released.wait(30))

    async def ask(code):
        async def stream():
            yield json.dumps({"code": code}).encode()

        request = SimpleNamespace(path_params={"action": "review"}, stream=stream)
        return (await api.answer(rooms, ("127.0.0.1", 0), request)).body

    async def both():
        slow = [asyncio.create_task(ask("SLOW")) for _ in range(60)]  # more than there are threads
        assert await asyncio.create_task(ask("QUICK")) == b"true" and not any(task.done() for task in slow)
        released.set()
        return await asyncio.gather(*slow)

    with ThreadPoolExecutor(1) as pool:  # Playwright may be running a loop in this thread
        assert pool.submit(asyncio.run, both()).result() == [b"true"] * 60


def test_rooms_are_kept_in_memory_where_no_folder_can_be_made(tmp_path):
    (tmp_path / "file").touch()
    with closing(Database(tmp_path / "file" / "rooms.sqlite")) as opened:
        rooms = Rooms(opened)
        assert "cannot be written" in opened.trouble
        assert rooms.instance(rooms.open(SURE)[0]) == SURE


@pytest.mark.parametrize(
    ("page", "host", "expected"),
    [
        ("http://127.0.0.1:8501/play", "127.0.0.1", []),
        (
            "http://localhost:8501/maths/play",
            "0.0.0.0",
            ["http://192.0.2.5:8501/maths/play", "http://198.51.100.1:8501/maths/play"],
        ),
        ("http://laptop.local:8501/play", "127.0.0.1", []),
        ("http://0.0.0.0:8501/play", "192.0.2.9", ["http://192.0.2.9:8501/play"]),
        ("http://[::1]:8501/play", "::", ["http://[2001:db8::5]:8501/play"]),
        ("https://class.example/maths/play", "127.0.0.1", ["https://class.example/maths/play"]),
    ],
)
def test_phones_are_given_an_address_that_they_can_reach(page, host, expected, monkeypatch):
    interfaces = {
        "lo": ["127.0.0.1", "::1"],
        "docker0": ["198.51.100.1"],
        "eth0": ["203.0.113.7"],  # unplugged
        "wlan0": ["169.254.3.3", "192.0.2.5", "fe80::1%wlan0", "2001:db8::5"],
    }
    entries = {
        name: [
            SimpleNamespace(address=ip, family=socket.AF_INET6 if ":" in ip else socket.AF_INET) for ip in ips
        ]
        for name, ips in interfaces.items()
    }
    monkeypatch.setattr(network.socket, "gethostname", lambda: "Laptop")
    monkeypatch.setattr(network.psutil, "net_if_addrs", lambda: entries)
    monkeypatch.setattr(
        network.psutil,
        "net_if_stats",
        lambda: {name: SimpleNamespace(isup=name != "eth0") for name in entries},
    )
    assert network.pages_for_phones(page, host, 8501) == expected
