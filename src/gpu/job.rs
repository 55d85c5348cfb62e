//! An automaton on the device, and the job that turns one batch into its state map.
//!
//! `state_maps.wgsl` explains the three passes. Each job has buffers of its own, so one batch can
//! be uploaded while the device works on another.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{self, Receiver};

use wgpu::{Buffer, BufferAsyncError, BufferUsages};

use super::MAX_STATES;
use super::device::{Device, PARAMETERS_SIZE, checked, failed};
use crate::{ByteDfa, Error, ErrorKind, Result, StateId};

const CHUNK_LEN: usize = 4096;
/// The bytes of each chunk that every state runs over.
const SETTLE_LEN: usize = 128;
const MAX_CHUNKS: usize = 4096;
/// The most bytes that a job's maps take: half of what a binding may hold.
const MAX_MAPS_SIZE: usize = 64 << 20;

/// As in the shader.
const WORKGROUP: usize = 64;
/// A dispatch may be 65,535 workgroups wide. Larger ones are folded into rows.
const MAX_ROW: usize = 1024;
/// The distance between the parameters of two passes; every device accepts it as an offset.
const PARAMETERS_STRIDE: usize = 256;
const WORD: usize = size_of::<u32>();

/// A DFA's table on the device.
#[derive(Clone, Debug)]
pub(super) struct Table {
    pub(super) gpu: &'static Device,
    buffer: Buffer,
    states: usize,
    classes: usize,
    sinks: [u32; 2],
}

impl Table {
    pub(super) fn new(dfa: &ByteDfa) -> Result<Table> {
        let (states, classes) = (dfa.state_count(), dfa.classes().count());
        if states > MAX_STATES {
            let message = format!(
                "the obverse DFA has {states} states, and the GPU back end takes at most \
                 {MAX_STATES}"
            );
            return Err(Error::new(ErrorKind::Limit, message));
        }
        let gpu = Device::shared()?;

        let class_of = dfa.classes().table().iter().map(|&class| u32::from(class));
        let arcs = dfa.states().flat_map(|state| dfa.dfa().row(state)).map(|to| to.index() as u32);
        let bytes: Vec<u8> = class_of.chain(arcs).flat_map(u32::to_le_bytes).collect();
        let buffer = checked(&gpu.device, || upload(gpu, &bytes, BufferUsages::STORAGE))?;

        let mut sinks = dfa.states().filter(|&state| dfa.dfa().is_sink(state));
        let sinks = [(); 2].map(|()| sinks.next().map_or(u32::MAX, |sink| sink.index() as u32));
        Ok(Table { gpu, buffer, states, classes, sinks })
    }

    /// The most bytes that one job may be given.
    pub(super) fn max_batch_len(&self) -> usize {
        MAX_CHUNKS.min(MAX_MAPS_SIZE / (2 * self.states * WORD)) * CHUNK_LEN
    }

    /// Copies `batch`, which is not empty, and starts the work without waiting for it.
    pub(super) fn submit(&self, batch: &[u8]) -> Result<Job> {
        let job = checked(&self.gpu.device, || self.submit_unchecked(batch))?;
        job.ok_or_else(|| failed("it took no more work"))
    }

    fn submit_unchecked(&self, batch: &[u8]) -> Option<Job> {
        let (gpu, states) = (self.gpu, self.states);
        let chunks = batch.len().div_ceil(CHUNK_LEN);
        let leaves = 2 * chunks;
        // Each pass is a pipeline, its stride, and the number of maps that it writes.
        let mut passes = vec![(&gpu.settle, 0, chunks), (&gpu.finish, 0, chunks)];
        let strides = (0..).map(|level| 1 << level).take_while(|&stride| stride < leaves);
        passes.extend(strides.map(|stride| (&gpu.reduce, stride, leaves.div_ceil(2 * stride))));

        let mut parameters: Vec<u8> = Vec::new();
        for &(_, stride, _) in &passes {
            let sizes = [batch.len(), CHUNK_LEN, SETTLE_LEN, chunks, states, self.classes];
            let words = sizes.into_iter().map(|size| size as u32).chain(self.sinks);
            parameters.extend(words.chain([stride as u32]).flat_map(u32::to_le_bytes));
            parameters.resize(parameters.len().next_multiple_of(PARAMETERS_STRIDE), 0);
        }
        let parameters = upload(gpu, &parameters, BufferUsages::UNIFORM);
        let input = upload(gpu, batch, BufferUsages::STORAGE);
        // New buffers are zeroed: no survivor is counted or listed yet.
        let maps = buffer(gpu, leaves * states, BufferUsages::STORAGE | BufferUsages::COPY_SRC);
        let survivors = buffer(gpu, 1 + chunks * states, BufferUsages::STORAGE);
        let root = buffer(gpu, states, BufferUsages::MAP_READ | BufferUsages::COPY_DST);
        let bindings = bind(gpu, &parameters, [&self.buffer, &input, &maps, &survivors]);

        let mut encoder = gpu.device.create_command_encoder(&Default::default());
        let mut pass = encoder.begin_compute_pass(&Default::default());
        for (index, (pipeline, _, maps)) in passes.into_iter().enumerate() {
            let groups = (maps * states).div_ceil(WORKGROUP);
            pass.set_pipeline(pipeline);
            pass.set_bind_group(0, &bindings, &[(index * PARAMETERS_STRIDE) as u32]);
            pass.dispatch_workgroups(
                groups.min(MAX_ROW) as u32,
                groups.div_ceil(MAX_ROW) as u32,
                1,
            );
        }
        drop(pass);
        encoder.copy_buffer_to_buffer(&maps, 0, &root, 0, root.size());
        let submission = gpu.queue.submit([encoder.finish()])?;

        let (sender, mapped) = mpsc::channel();
        // Nobody listens once the job is dropped.
        root.map_async(wgpu::MapMode::Read, .., move |outcome| _ = sender.send(outcome));
        Some(Job { gpu, submission, root, mapped })
    }
}

/// A batch that the device is working on.
#[derive(Debug)]
pub(super) struct Job {
    gpu: &'static Device,
    submission: wgpu::SubmissionIndex,
    root: Buffer,
    mapped: Receiver<Result<(), BufferAsyncError>>,
}

impl Job {
    /// Waits for the state to which the batch takes each state.
    pub(super) fn targets(self) -> Result<Vec<StateId>> {
        self.wait()?;
        self.mapped.recv().map_err(failed)?.map_err(failed)?;
        let bytes = self.root.get_mapped_range(..).map_err(failed)?;
        let (words, _) = bytes.as_chunks::<WORD>();
        let targets = words.iter().map(|&word| u32::from_le_bytes(word) as usize);
        if targets.clone().any(|target| target >= words.len()) {
            return Err(failed("it gave a state that the automaton does not have"));
        }
        Ok(targets.map(StateId::new).collect())
    }

    fn wait(&self) -> Result<()> {
        let submission_index = Some(self.submission.clone());
        let until_done = wgpu::PollType::Wait { submission_index, timeout: None };
        // `poll` has no error for a device that was lost or reset: it panics.
        let polled = catch_unwind(AssertUnwindSafe(|| self.gpu.device.poll(until_done)));
        polled.map_err(|_| failed("the device was lost"))?.map(drop).map_err(failed)
    }
}

impl Drop for Job {
    /// The device is never closed, so nothing else keeps the process from ending under its work.
    fn drop(&mut self) {
        _ = self.wait();
    }
}

fn buffer(gpu: &Device, words: usize, usage: BufferUsages) -> Buffer {
    let size = (words * WORD) as u64;
    let descriptor = wgpu::BufferDescriptor { label: None, size, usage, mapped_at_creation: false };
    gpu.device.create_buffer(&descriptor)
}

/// A buffer that holds `bytes`, padded to a whole word, from the next submission on.
fn upload(gpu: &Device, bytes: &[u8], usage: BufferUsages) -> Buffer {
    let buffer = buffer(gpu, bytes.len().div_ceil(WORD), usage | BufferUsages::COPY_DST);
    let (words, rest) = bytes.split_at(bytes.len() / WORD * WORD);
    gpu.queue.write_buffer(&buffer, 0, words);
    if !rest.is_empty() {
        let mut last = [0; WORD];
        last[..rest.len()].copy_from_slice(rest);
        gpu.queue.write_buffer(&buffer, words.len() as u64, &last);
    }
    buffer
}

fn bind(gpu: &Device, parameters: &Buffer, storage: [&Buffer; 4]) -> wgpu::BindGroup {
    let one_pass =
        wgpu::BufferBinding { buffer: parameters, offset: 0, size: Some(PARAMETERS_SIZE) };
    let resources = [wgpu::BindingResource::Buffer(one_pass)]
        .into_iter()
        .chain(storage.map(Buffer::as_entire_binding));
    let entries: Vec<wgpu::BindGroupEntry<'_>> = resources
        .zip(0..)
        .map(|(resource, binding)| wgpu::BindGroupEntry { binding, resource })
        .collect();
    let descriptor =
        wgpu::BindGroupDescriptor { label: None, layout: &gpu.bindings, entries: &entries };
    gpu.device.create_bind_group(&descriptor)
}
