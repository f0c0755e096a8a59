//! Virtual time, which makes threads repeatable.
//!
//! Each thread has a clock that its work moves on. What one thread does at time `t` may depend only on
//! what others did before `t`, and it waits until their clocks have passed that. So a loaded machine
//! changes how long it waits, and never what it sees.

use std::sync::Arc;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::time::Duration;

/// A waiting thread yields this many times before it starts to nap.
const YIELDS: u32 = 300;
const NAP: Duration = Duration::from_micros(100);

/// What a turn costs, so that a thread that does nothing else cannot keep it.
const TURN_CHARGE: u64 = 1_000;

/// Only its own thread writes to it. The alignment gives it a cache line of its own.
#[derive(Debug, Default)]
#[repr(align(128))]
struct Face {
    time: AtomicU64,
    /// What the others see. It stands still during a turn.
    shown: AtomicU64,
    is_in_turn: AtomicBool,
    has_left: AtomicBool,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Clock(Arc<Face>);

impl Clock {
    pub fn now(&self) -> u64 {
        self.0.time.load(Relaxed)
    }

    /// Moves on to `time`, if that is later.
    #[inline]
    pub fn reach(&self, time: u64) {
        if time > self.now() {
            self.0.time.store(time, Relaxed);
            if !self.0.is_in_turn.load(Relaxed) {
                self.0.shown.store(time, Release);
            }
        }
    }

    /// Dropping the result, even in a panic, says that the thread has left, so that nobody waits for it.
    pub fn run(&self) -> Running {
        self.resume();
        Running(self.clone())
    }

    /// Makes others wait for it again.
    pub fn resume(&self) {
        self.0.has_left.store(false, Release);
    }

    pub fn has_left(&self) -> bool {
        self.0.has_left.load(Acquire)
    }

    /// Waits until its thread has done all that it does before `time`. `gives_up` is asked now and then.
    pub fn wait_for(&self, time: u64, gives_up: impl Fn() -> bool) {
        let mut tries = 0;
        while self.0.shown.load(Acquire) < time && !self.has_left() {
            tries += 1;
            if tries < YIELDS {
                std::thread::yield_now();
            } else if gives_up() {
                return;
            } else {
                std::thread::sleep(NAP);
            }
        }
    }
}

#[derive(Debug)]
pub(crate) struct Running(Clock);

impl Drop for Running {
    fn drop(&mut self) {
        self.0.0.has_left.store(true, Release);
    }
}

/// One thread's place among several.
#[derive(Debug, Clone)]
pub(crate) struct Seat {
    pub clocks: Arc<[Clock]>,
    pub place: usize,
}

impl Seat {
    pub fn clock(&self) -> &Clock {
        &self.clocks[self.place]
    }

    pub fn others(&self) -> impl Iterator<Item = (usize, &Clock)> {
        self.clocks.iter().enumerate().filter(|&(place, _)| place != self.place)
    }

    /// Runs `act` alone, in the order of (time, place) among all turns. It may take further turns, and must not unwind.
    pub fn in_turn<T>(&self, act: impl FnOnce() -> T) -> T {
        let (face, now) = (&self.clock().0, self.clock().now());
        if face.is_in_turn.swap(true, Relaxed) {
            return act();
        }
        self.others().for_each(|(place, clock)| clock.wait_for(now + u64::from(place < self.place), || false));
        let result = act();
        face.is_in_turn.store(false, Relaxed);
        self.clock().reach(self.clock().now() + TURN_CHARGE);
        result
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Mutex;

    use super::*;

    #[test]
    fn turns_come_in_the_order_of_virtual_time() {
        let (clocks, log): (Arc<[Clock]>, _) = ((0..4).map(|_| Clock::default()).collect(), Mutex::new(Vec::new()));
        std::thread::scope(|scope| {
            for place in 0..4 {
                let (seat, running, log) = (Seat { clocks: clocks.clone(), place }, clocks[place].run(), &log);
                scope.spawn(move || {
                    for step in 0..50 {
                        seat.clock().reach(seat.clock().now() + 500 * ((step * 7 + place as u64) % 5));
                        seat.in_turn(|| log.lock().unwrap().push((seat.clock().now(), place)));
                    }
                    drop(running);
                });
            }
        });
        let log = log.into_inner().unwrap();
        assert!(log.len() == 200 && log.is_sorted());
    }
}
