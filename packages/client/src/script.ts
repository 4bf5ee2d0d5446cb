/** The entry of the plain `<script>` build: `landfall` and `landfall/client` as one global, `Landfall`. */
export * from 'landfall';
export * from './index';
