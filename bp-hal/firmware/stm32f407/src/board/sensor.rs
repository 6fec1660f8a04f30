//! The MPX5050, read as a share of its own supply.
//!
//! Its output follows its 5 V supply, and the converter's reference is the board's 3 V. Taking both
//! at their word would turn 5% on either into 6 mmHg at 120. So the supply is measured too, through
//! a divider like the output's, and only the dividers' match is left.

use core::ops::RangeInclusive;

use bp_hal::parts::Adc as Converter;
use bp_hal::sensors::Gauge;
use bp_hal::sensors::analog::{self, Analog, Wiring};
use stm32f4xx_hal::adc::Adc;
use stm32f4xx_hal::adc::config::{AdcConfig, Clock, SampleTime};
use stm32f4xx_hal::gpio::{PA1, PA3};
use stm32f4xx_hal::{pac::ADC1, rcc::Rcc};

/// Pairs of conversions in a sample. They take 0.75 ms: three periods of the pump's PWM.
const PAIRS: u32 = 16;
/// The longest, since each divider is a source of 16.5 kΩ.
const SAMPLE_TIME: SampleTime = SampleTime::Cycles_480;
/// The share of the supply is given in this many bits.
const SHARE_BITS: u8 = 15;
/// The 12-bit converter's full scale before a divider that halves, with a reference of 3 V.
const FULL_SCALE_MV: u32 = 6_000;
const STEPS: u32 = 1 << 12;
/// The sensor's 4.75 to 5.25 V, widened for a reference that is known to a few percent.
const SUPPLY_MV: RangeInclusive<u32> = 4_500..=5_500;

/// The sensor's supply is out of range, as with a flat battery or a broken divider.
#[derive(Debug)]
pub struct BadSupply;

pub fn new(
    adc: ADC1,
    output: PA1,
    supply: PA3,
    rcc: &mut Rcc,
) -> Gauge<Analog<impl Converter<Error = BadSupply> + use<>>> {
    let (output, supply) = (output.into_analog(), supply.into_analog());
    // 21 MHz; the default divider would pass the converter's 36 MHz.
    let config = AdcConfig::default().clock(Clock::Pclk2_div_4);
    let mut adc = Adc::new(adc, true, config, rcc);
    let share = move || {
        let (mut outputs, mut supplies) = (0, 0);
        for _ in 0..PAIRS {
            outputs += u32::from(adc.convert(&output, SAMPLE_TIME));
            supplies += u32::from(adc.convert(&supply, SAMPLE_TIME));
        }
        if !SUPPLY_MV.contains(&(supplies * FULL_SCALE_MV / (PAIRS * STEPS))) {
            return Err(BadSupply);
        }
        // A sum has 16 bits, so the shifted one fits 31.
        Ok(((outputs << SHARE_BITS) / supplies) as i32)
    };
    let wiring = Wiring::ratiometric(SHARE_BITS).expect("the resolution is in range");
    analog::mpx5050(share, wiring)
}
