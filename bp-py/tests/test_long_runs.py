"""Progress, other threads and Ctrl-C."""

import signal
import subprocess
import sys
import threading

import pytest

import nibp


def test_progress_counts_up_to_the_total():
    steps = []
    nibp.compare(subjects=40, progress=lambda task, done, total: steps.append((done, total)))
    assert len(steps) > 1
    assert max(steps) == (40, 40)


def test_another_thread_runs_while_rust_works(tmp_path):
    # Rust blocks on the pipe until this thread writes to it, which it cannot without the GIL.
    script = """if True:
        import os, threading, nibp
        os.mkfifo("pipe")
        cuff, found = nibp.simulate().cuff_mmhg, []
        reader = threading.Thread(target=lambda: found.extend(nibp.analyze("pipe", rate=100)))
        reader.start()
        with open("pipe", "w") as pipe:
            pipe.writelines(f"{value}\\n" for value in cuff)
        reader.join()
        print(len(found))
    """
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, timeout=300)
    assert done.stdout == b"1\n", done.stderr


def test_threads_may_analyse_side_by_side(recording):
    found = []
    threads = [
        threading.Thread(target=lambda: found.append(nibp.analyze(recording))) for _ in range(4)
    ]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert found == [nibp.analyze(recording)] * 4


@pytest.mark.parametrize(
    "call",
    [
        "compare(subjects=100_000",
        "calibrate('robust', subjects=100_000",
        "simulate_cohort(100_000",
    ],
)
def test_ctrl_c_stops_a_run_and_the_next_one_works(call):
    script = f"""if True:
        import signal, nibp
        signal.signal(signal.SIGINT, signal.default_int_handler)
        seen = []
        def progress(task, done, total):
            if not seen:
                print("running", flush=True)
            seen.append(done)
        try:
            nibp.{call}, progress=progress)
        except KeyboardInterrupt:
            print(max(seen, default=0) < 100_000, len(nibp.analyze(nibp.simulate())))
    """
    with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE) as child:
        assert child.stdout.readline() == b"running\n"
        child.send_signal(signal.SIGINT)
        assert child.stdout.read() == b"True 1\n"
    assert child.returncode == 0
