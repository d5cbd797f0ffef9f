<?xml version='1.0' encoding='utf-8'?>
<TS version="2.1" language="es">
  <context>
    <name>Topobathy</name>
    <message>
      <source>0 for fresh water, about 35 for the sea.</source>
      <translation>0 para agua dulce, cerca de 35 para el mar.</translation>
    </message>
    <message>
      <source>1 m or 3 ft</source>
      <translation>1 m o 3 ft</translation>
    </message>
    <message>
      <source>16 bit</source>
      <translation>16 bits</translation>
    </message>
    <message>
      <source>2D polygons with type, flatten, confidence and evidence.</source>
      <translation>Polígonos 2D con type, flatten, confidence y evidence.</translation>
    </message>
    <message>
      <source>3D polygons with type, z_min, z_max and fit_rmse.</source>
      <translation>Polígonos 3D con type, z_min, z_max y fit_rmse.</translation>
    </message>
    <message>
      <source>3D river centrelines, pointing downstream.</source>
      <translation>Ejes 3D de los ríos, orientados aguas abajo.</translation>
    </message>
    <message>
      <source>3D water polygons. Left out, they are derived from the points.</source>
      <translation>Polígonos de agua 3D. Si se omiten, se derivan de los puntos.</translation>
    </message>
    <message>
      <source>8 bit</source>
      <translation>8 bits</translation>
    </message>
    <message>
      <source>A TIN of ground and bottom, sampled at cell centres, with NoData in every bathymetric void.</source>
      <translation>Un TIN de suelo y fondo, muestreado en el centro de las celdas, con NoData en cada vacío batimétrico.</translation>
    </message>
    <message>
      <source>A WKT line string in the data's CRS.</source>
      <translation>Una línea WKT en el SRC de los datos.</translation>
    </message>
    <message>
      <source>A bare-earth DEM.</source>
      <translation>Un MDT de suelo desnudo.</translation>
    </message>
    <message>
      <source>A constrained TIN of ground and breaklines, sampled at cell centres. Water takes its surface from the breaklines, islands stay and bridge decks go.</source>
      <translation>Un TIN restringido de suelo y líneas de ruptura, muestreado en el centro de las celdas. El agua toma su superficie de las líneas de ruptura, las islas se conservan y los tableros de puente se eliminan.</translation>
    </message>
    <message>
      <source>A folder of LAS or LAZ files</source>
      <translation>Una carpeta de archivos LAS o LAZ</translation>
    </message>
    <message>
      <source>A folder that 'survey' or 'review' wrote.</source>
      <translation>Una carpeta escrita por 'survey' o 'review'.</translation>
    </message>
    <message>
      <source>A folder that 'survey' wrote.</source>
      <translation>Una carpeta escrita por 'survey'.</translation>
    </message>
    <message>
      <source>A highest-hit surface of the same area.</source>
      <translation>Una superficie de puntos más altos de la misma zona.</translation>
    </message>
    <message>
      <source>A land point under a longer edge is in a void. Empty means 10 m, or more for sparse data.</source>
      <translation>Un punto en tierra bajo una arista más larga está en un vacío. En blanco: 10 m, o más con datos poco densos.</translation>
    </message>
    <message>
      <source>A level surface, in place of the model.</source>
      <translation>Una superficie horizontal, en lugar del modelo.</translation>
    </message>
    <message>
      <source>A major issue rejects the delivery.</source>
      <translation>Una incidencia grave hace rechazar la entrega.</translation>
    </message>
    <message>
      <source>A pulse travels at the group index. Some software and papers use the phase index for both angle and range, which puts the bottom 1.6% deeper.</source>
      <translation>Un pulso viaja según el índice de grupo. Algunos programas y artículos usan el índice de fase para el ángulo y la distancia, lo que sitúa el fondo un 1,6 % más hondo.</translation>
    </message>
    <message>
      <source>A quick look at the files: count, CRS, units, and the classes in a sample of the points.</source>
      <translation>Un vistazo a los archivos: número, SRC, unidades y clases de una muestra de puntos.</translation>
    </message>
    <message>
      <source>A random one is for trying the water tools. It has no check points, trajectory or raw returns.</source>
      <translation>Un paisaje aleatorio sirve para probar las herramientas de agua. No tiene puntos de comprobación, trayectoria ni retornos brutos.</translation>
    </message>
    <message>
      <source>A reason to reject</source>
      <translation>Un motivo de rechazo</translation>
    </message>
    <message>
      <source>A remark</source>
      <translation>Una observación</translation>
    </message>
    <message>
      <source>A roof wider than this passes for ground.</source>
      <translation>Un tejado más ancho pasa por suelo.</translation>
    </message>
    <message>
      <source>A self-contained HTML page.</source>
      <translation>Una página HTML autónoma.</translation>
    </message>
    <message>
      <source>A text file with what the report cannot learn from the data: the parties, sensors, monuments, tides and Secchi readings.</source>
      <translation>Un archivo de texto con lo que el informe no puede obtener de los datos: las partes, los sensores, los vértices geodésicos, las mareas y las lecturas de Secchi.</translation>
    </message>
    <message>
      <source>A tile index with empty tiles marked, the extent and dates of each swath, and the areas with no returns.</source>
      <translation>Un índice de teselas con las vacías marcadas, la extensión y las fechas de cada pasada, y las zonas sin retornos.</translation>
    </message>
    <message>
      <source>ASPRS edition</source>
      <translation>Edición ASPRS</translation>
    </message>
    <message>
      <source>ASPRS topobathy (bottom 40)</source>
      <translation>ASPRS topobatimétrico (fondo 40)</translation>
    </message>
    <message>
      <source>Above ground, for the horizontal accuracy.</source>
      <translation>Sobre el terreno, para la exactitud horizontal.</translation>
    </message>
    <message>
      <source>Absolute vertical accuracy</source>
      <translation>Exactitud vertical absoluta</translation>
    </message>
    <message>
      <source>Accept</source>
      <translation>Aceptar</translation>
    </message>
    <message>
      <source>Accept with remarks</source>
      <translation>Aceptar con observaciones</translation>
    </message>
    <message>
      <source>Accuracy of the check survey</source>
      <translation>Exactitud del levantamiento de comprobación</translation>
    </message>
    <message>
      <source>Accuracy statistics</source>
      <translation>Estadísticas de exactitud</translation>
    </message>
    <message>
      <source>Across a straight line.</source>
      <translation>A ambos lados de una línea recta.</translation>
    </message>
    <message>
      <source>Add a body of water</source>
      <translation>Añadir una masa de agua</translation>
    </message>
    <message>
      <source>Add an item on the map</source>
      <translation>Añadir un elemento en el mapa</translation>
    </message>
    <message>
      <source>Add by click</source>
      <translation>Añadir con un clic</translation>
    </message>
    <message>
      <source>Added.</source>
      <translation>Añadida.</translation>
    </message>
    <message>
      <source>Address of a Dask scheduler. Its workers need this package, the tiles and the scratch folder.</source>
      <translation>Dirección de un planificador Dask. Sus procesos necesitan este paquete, las teselas y la carpeta de trabajo.</translation>
    </message>
    <message>
      <source>Adds a world file to each raster.</source>
      <translation>Añade un archivo de georreferenciación a cada ráster.</translation>
    </message>
    <message>
      <source>Adds this area to the water, with its shore drawn from the points.</source>
      <translation>Añade esta zona al agua, con su orilla trazada a partir de los puntos.</translation>
    </message>
    <message>
      <source>Against the cells round it.</source>
      <translation>Respecto a las celdas vecinas.</translation>
    </message>
    <message>
      <source>Align swaths</source>
      <translation>Alinear las pasadas</translation>
    </message>
    <message>
      <source>All returns per m²</source>
      <translation>Todos los retornos por m²</translation>
    </message>
    <message>
      <source>Also a file geodatabase</source>
      <translation>También una geodatabase de archivos</translation>
    </message>
    <message>
      <source>Also cut into tiles of (data units)</source>
      <translation>Cortar también en teselas de (unidades de los datos)</translation>
    </message>
    <message>
      <source>Also shapefiles</source>
      <translation>También shapefiles</translation>
    </message>
    <message>
      <source>An earlier review in it is replaced, and its marks are kept.</source>
      <translation>Se reemplaza una revisión anterior y se conservan sus marcas.</translation>
    </message>
    <message>
      <source>An error for 'calibrate' to find in raw returns. With any, the lines are flown both ways.</source>
      <translation>Un error que 'calibrate' debe hallar en los retornos en bruto. Si hay alguno, las líneas se vuelan en ambos sentidos.</translation>
    </message>
    <message>
      <source>An issue layer of the places where the banks disagree with the fitted river profile, or the returns from the water with its level.</source>
      <translation>Una capa de incidencias donde las orillas contradicen el perfil ajustado del río, o los retornos del agua su nivel.</translation>
    </message>
    <message>
      <source>Another program has the engine's files open. Let its jobs end, in every QGIS, and try again.</source>
      <translation>Otro programa tiene abiertos los archivos del motor. Deje que terminen sus tareas, en cada QGIS, y vuelva a intentarlo.</translation>
    </message>
    <message>
      <source>Any class</source>
      <translation>Cualquier clase</translation>
    </message>
    <message>
      <source>Any swath</source>
      <translation>Cualquier pasada</translation>
    </message>
    <message>
      <source>Apply the corrections</source>
      <translation>Aplicar las correcciones</translation>
    </message>
    <message>
      <source>Apply the marks</source>
      <translation>Aplicar las marcas</translation>
    </message>
    <message>
      <source>Apply the offsets</source>
      <translation>Aplicar los desfases</translation>
    </message>
    <message>
      <source>Area used for first returns (m²)</source>
      <translation>Área usada para los primeros retornos (m²)</translation>
    </message>
    <message>
      <source>Areas with no first return; water is marked as excused.</source>
      <translation>Zonas sin primer retorno; el agua se marca como justificada.</translation>
    </message>
    <message>
      <source>As for 'reclassify'. Left out, it is the layer that the last run used.</source>
      <translation>Como en 'reclassify'. Si se omite, es la capa de la última ejecución.</translation>
    </message>
    <message>
      <source>As the data</source>
      <translation>Como los datos</translation>
    </message>
    <message>
      <source>At most 50,000 points, evenly thinned.</source>
      <translation>Como máximo 50 000 puntos, reducidos de forma uniforme.</translation>
    </message>
    <message>
      <source>At twice the cell size.</source>
      <translation>Al doble del tamaño de celda.</translation>
    </message>
    <message>
      <source>Attitude error, for the horizontal accuracy.</source>
      <translation>Error de actitud, para la exactitud horizontal.</translation>
    </message>
    <message>
      <source>Automatic (bottom 40, or 26 beside 25 or 27)</source>
      <translation>Automático (fondo 40, o 26 junto a 25 o 27)</translation>
    </message>
    <message>
      <source>Averaging intensity</source>
      <translation>Promediando la intensidad</translation>
    </message>
    <message>
      <source>BVA RMSEz (m)</source>
      <translation>RMSEz de BVA (m)</translation>
    </message>
    <message>
      <source>BVA at 95%, DEM</source>
      <translation>BVA al 95 %, MDT</translation>
    </message>
    <message>
      <source>BVA at 95%, cloud</source>
      <translation>BVA al 95 %, nube</translation>
    </message>
    <message>
      <source>Bank conflicts</source>
      <translation>Conflictos de orilla</translation>
    </message>
    <message>
      <source>Bare-earth DEM</source>
      <translation>MDT de suelo desnudo</translation>
    </message>
    <message>
      <source>Basemap</source>
      <translation>Mapa base</translation>
    </message>
    <message>
      <source>Bathymetric coverage</source>
      <translation>Cobertura batimétrica</translation>
    </message>
    <message>
      <source>Bathymetric level</source>
      <translation>Nivel batimétrico</translation>
    </message>
    <message>
      <source>Bathymetric voids</source>
      <translation>Vacíos batimétricos</translation>
    </message>
    <message>
      <source>Bathymetry</source>
      <translation>Batimetría</translation>
    </message>
    <message>
      <source>Bends and shortens the path of each bottom, column and unclassified return under the water surface. Points with no trajectory or surface stay unchanged and are counted. A corrected file is refused.</source>
      <translation>Desvía y acorta el trayecto de cada retorno de fondo, de columna o sin clasificar bajo la superficie del agua. Los puntos sin trayectoria o sin superficie no cambian y se cuentan. Un archivo ya corregido se rechaza.</translation>
    </message>
    <message>
      <source>Beside the delivery</source>
      <translation>Junto a la entrega</translation>
    </message>
    <message>
      <source>Beside the tiles</source>
      <translation>Junto a las teselas</translation>
    </message>
    <message>
      <source>Between opposite banks of a river.</source>
      <translation>Entre las orillas opuestas de un río.</translation>
    </message>
    <message>
      <source>Bit depth</source>
      <translation>Profundidad de bits</translation>
    </message>
    <message>
      <source>Blunders</source>
      <translation>Errores groseros</translation>
    </message>
    <message>
      <source>Boresight heading (degrees)</source>
      <translation>Rumbo de montaje (grados)</translation>
    </message>
    <message>
      <source>Boresight pitch (degrees)</source>
      <translation>Cabeceo de montaje (grados)</translation>
    </message>
    <message>
      <source>Boresight roll (degrees)</source>
      <translation>Alabeo de montaje (grados)</translation>
    </message>
    <message>
      <source>Bottom density where mapped</source>
      <translation>Densidad del fondo en zona cartografiada</translation>
    </message>
    <message>
      <source>Bottom mapped</source>
      <translation>Fondo cartografiado</translation>
    </message>
    <message>
      <source>Bottom points</source>
      <translation>Puntos de fondo</translation>
    </message>
    <message>
      <source>Bottom points per m² of mapped area</source>
      <translation>Puntos de fondo por m² de área cartografiada</translation>
    </message>
    <message>
      <source>Boundary</source>
      <translation>Límite</translation>
    </message>
    <message>
      <source>Breakline faults</source>
      <translation>Fallos de las líneas de ruptura</translation>
    </message>
    <message>
      <source>Breaklines</source>
      <translation>Líneas de ruptura</translation>
    </message>
    <message>
      <source>Bridge decks</source>
      <translation>Tableros de puente</translation>
    </message>
    <message>
      <source>Bridge lines</source>
      <translation>Líneas de puente</translation>
    </message>
    <message>
      <source>Bridge lines or decks</source>
      <translation>Líneas o tableros de puente</translation>
    </message>
    <message>
      <source>Bridges left in the DEMs</source>
      <translation>Puentes dejados en los MDT</translation>
    </message>
    <message>
      <source>Brings a result folder up to date with its edited water, and with changed or added tiles and check points. Only what a change touches is done again, and the result equals that of a new run.</source>
      <translation>Actualiza una carpeta de resultados con su agua editada y con las teselas y los puntos de control cambiados o añadidos. Solo se rehace lo que toca un cambio, y el resultado es igual al de una ejecución nueva.</translation>
    </message>
    <message>
      <source>Buildings and vegetation in the ground class</source>
      <translation>Edificios y vegetación en la clase suelo</translation>
    </message>
    <message>
      <source>By class</source>
      <translation>Por clase</translation>
    </message>
    <message>
      <source>By group and land cover.</source>
      <translation>Por grupo y cobertura del suelo.</translation>
    </message>
    <message>
      <source>By swath</source>
      <translation>Por pasada</translation>
    </message>
    <message>
      <source>CRS faults</source>
      <translation>Fallos de SRC</translation>
    </message>
    <message>
      <source>CRS of the check point file</source>
      <translation>SRC del archivo de puntos de comprobación</translation>
    </message>
    <message>
      <source>CRS of the data</source>
      <translation>SRC de los datos</translation>
    </message>
    <message>
      <source>Calibrate swaths</source>
      <translation>Calibrar las pasadas</translation>
    </message>
    <message>
      <source>Cancel</source>
      <translation>Cancelar</translation>
    </message>
    <message>
      <source>Cancelled; nothing was written.</source>
      <translation>Cancelado; no se ha escrito nada.</translation>
    </message>
    <message>
      <source>Cell size (data units)</source>
      <translation>Tamaño de celda (unidades de los datos)</translation>
    </message>
    <message>
      <source>Cells outside it are NoData. All inside it must have data.</source>
      <translation>Las celdas exteriores son NoData. Todo el interior debe tener datos.</translation>
    </message>
    <message>
      <source>Centrelines</source>
      <translation>Ejes de río</translation>
    </message>
    <message>
      <source>Change a body of water</source>
      <translation>Cambiar una masa de agua</translation>
    </message>
    <message>
      <source>Changed tiles</source>
      <translation>Teselas modificadas</translation>
    </message>
    <message>
      <source>Changes to the scheme, such as 'ground=8,21; bottom=43'. Roles: ground, ignored, water, bottom, column, bridge, building, noise, other.</source>
      <translation>Cambios al esquema, por ejemplo 'ground=8,21; bottom=43'. Funciones: ground, ignored, water, bottom, column, bridge, building, noise, other.</translation>
    </message>
    <message>
      <source>Check breaklines</source>
      <translation>Comprobar líneas de ruptura</translation>
    </message>
    <message>
      <source>Check delivery files</source>
      <translation>Comprobar los archivos entregados</translation>
    </message>
    <message>
      <source>Check point columns</source>
      <translation>Columnas de los puntos de comprobación</translation>
    </message>
    <message>
      <source>Check point file</source>
      <translation>Archivo de puntos de comprobación</translation>
    </message>
    <message>
      <source>Check points</source>
      <translation>Puntos de comprobación</translation>
    </message>
    <message>
      <source>Check that you may write to {0}, and that its disk has 1 GB free.</source>
      <translation>Compruebe que puede escribir en {0} y que su disco tiene 1 GB libre.</translation>
    </message>
    <message>
      <source>Check the engine</source>
      <translation>Comprobar el motor</translation>
    </message>
    <message>
      <source>Check the network and proxy and try again, or use an offline wheel folder or another Python.</source>
      <translation>Compruebe la red y el proxy y reintente, o use una carpeta de wheels sin conexión u otro Python.</translation>
    </message>
    <message>
      <source>Check-point accuracy</source>
      <translation>Exactitud en puntos de comprobación</translation>
    </message>
    <message>
      <source>Checked for type, NoData, CRS, cell size, alignment and reach.</source>
      <translation>Se comprueban el tipo, NoData, el SRC, el tamaño de celda, la alineación y la extensión.</translation>
    </message>
    <message>
      <source>Checking breaklines</source>
      <translation>Comprobando las líneas de ruptura</translation>
    </message>
    <message>
      <source>Checking tiles</source>
      <translation>Comprobando las teselas</translation>
    </message>
    <message>
      <source>Checks anyone's breaklines against points or a DEM: uneven lakes, tilted or rising rivers, floating or dug-in edges, steps, bad geometry, missing Z, heights in another unit, flooded islands, and water that should have been flattened.</source>
      <translation>Comprueba líneas de ruptura de cualquier origen con puntos o un MDT: lagos desnivelados, ríos inclinados o ascendentes, bordes flotantes o hundidos, escalones, geometría no válida, Z ausente, alturas en otra unidad, islas inundadas y agua que debió aplanarse.</translation>
    </message>
    <message>
      <source>Choose another class to change the points to.</source>
      <translation>Elija otra clase para los puntos.</translation>
    </message>
    <message>
      <source>Class</source>
      <translation>Clase</translation>
    </message>
    <message>
      <source>Class of returns from water</source>
      <translation>Clase de los retornos del agua</translation>
    </message>
    <message>
      <source>Class overrides</source>
      <translation>Clases redefinidas</translation>
    </message>
    <message>
      <source>Class scheme</source>
      <translation>Esquema de clases</translation>
    </message>
    <message>
      <source>Classes</source>
      <translation>Clases</translation>
    </message>
    <message>
      <source>Classes found</source>
      <translation>Clases encontradas</translation>
    </message>
    <message>
      <source>Classes in a sample: {0}</source>
      <translation>Clases de una muestra: {0}</translation>
    </message>
    <message>
      <source>Classify bridge decks</source>
      <translation>Clasificar tableros de puente</translation>
    </message>
    <message>
      <source>Classify ground and noise</source>
      <translation>Clasificar suelo y ruido</translation>
    </message>
    <message>
      <source>Classify surface, column and bottom</source>
      <translation>Clasificar superficie, columna y fondo</translation>
    </message>
    <message>
      <source>Classifying returns from water</source>
      <translation>Clasificando los retornos del agua</translation>
    </message>
    <message>
      <source>Clean</source>
      <translation>Sin defectos</translation>
    </message>
    <message>
      <source>Click along the line on the map; a right click ends it.</source>
      <translation>Haga clic a lo largo de la línea en el mapa; el clic derecho la termina.</translation>
    </message>
    <message>
      <source>Click in water on the map, and its outline is found from the points.</source>
      <translation>Haga clic en el agua del mapa y su contorno se obtiene de los puntos.</translation>
    </message>
    <message>
      <source>Click round the points on the map; a right click ends the outline.</source>
      <translation>Haga clic alrededor de los puntos en el mapa; un clic derecho cierra el contorno.</translation>
    </message>
    <message>
      <source>Clip voids</source>
      <translation>Recortar los vacíos</translation>
    </message>
    <message>
      <source>Closing wide gaps</source>
      <translation>Cerrando los huecos grandes</translation>
    </message>
    <message>
      <source>Cloud Optimized GeoTIFF</source>
      <translation>GeoTIFF optimizado para la nube</translation>
    </message>
    <message>
      <source>Colour breaks (m)</source>
      <translation>Umbrales de color (m)</translation>
    </message>
    <message>
      <source>Column points</source>
      <translation>Puntos de columna de agua</translation>
    </message>
    <message>
      <source>Comment</source>
      <translation>Comentario</translation>
    </message>
    <message>
      <source>Compares each check point with the exact TIN and with the DEM cell that holds it. Differences are lidar minus survey. Points off the data or in a void are listed with the reason.</source>
      <translation>Compara cada punto de comprobación con el TIN exacto y con la celda del MDT que lo contiene. Las diferencias son lidar menos campo. Los puntos fuera de los datos o en un vacío se listan con el motivo.</translation>
    </message>
    <message>
      <source>Compares the TINs of overlapping swaths: a difference raster and colour image from last returns, and signed statistics for each pair on smooth land under 10 degrees, whatever its class.</source>
      <translation>Compara los TIN de las pasadas solapadas: un ráster de diferencias y una imagen en color de los últimos retornos, y estadísticas con signo de cada par en terreno liso de menos de 10 grados, sea cual sea su clase.</translation>
    </message>
    <message>
      <source>Comparing depths between swaths</source>
      <translation>Comparando profundidades entre pasadas</translation>
    </message>
    <message>
      <source>Comparing files that overlap</source>
      <translation>Comparando los archivos solapados</translation>
    </message>
    <message>
      <source>Comparing swaths</source>
      <translation>Comparando las pasadas</translation>
    </message>
    <message>
      <source>Comparing the DEM with its points</source>
      <translation>Comparando el MDT con sus puntos</translation>
    </message>
    <message>
      <source>Comparing the edges of tiles</source>
      <translation>Comparando los bordes de las teselas</translation>
    </message>
    <message>
      <source>Comparing water levels</source>
      <translation>Comparando niveles de agua</translation>
    </message>
    <message>
      <source>Compiling the engine</source>
      <translation>Compilando el motor</translation>
    </message>
    <message>
      <source>Consistency</source>
      <translation>Coherencia</translation>
    </message>
    <message>
      <source>Contact city</source>
      <translation>Ciudad del contacto</translation>
    </message>
    <message>
      <source>Contact email</source>
      <translation>Correo electrónico del contacto</translation>
    </message>
    <message>
      <source>Contact organization</source>
      <translation>Organización del contacto</translation>
    </message>
    <message>
      <source>Contact person</source>
      <translation>Persona de contacto</translation>
    </message>
    <message>
      <source>Contact postal code</source>
      <translation>Código postal del contacto</translation>
    </message>
    <message>
      <source>Contact state or province</source>
      <translation>Estado o provincia del contacto</translation>
    </message>
    <message>
      <source>Contact street address</source>
      <translation>Dirección del contacto</translation>
    </message>
    <message>
      <source>Contact telephone</source>
      <translation>Teléfono del contacto</translation>
    </message>
    <message>
      <source>Contract limits</source>
      <translation>Límites del contrato</translation>
    </message>
    <message>
      <source>Control point file</source>
      <translation>Archivo de puntos de apoyo</translation>
    </message>
    <message>
      <source>Control points</source>
      <translation>Puntos de apoyo</translation>
    </message>
    <message>
      <source>Copies all the tiles with these edits, and can clip them by scan angle.</source>
      <translation>Copia todas las teselas con estas ediciones y puede recortarlas por ángulo de escaneo.</translation>
    </message>
    <message>
      <source>Copies in 'classified_tiles', with the ground beside breaklines in class 20 and that in the water in class 9.</source>
      <translation>Copias en 'classified_tiles', con el suelo junto a las líneas de ruptura en la clase 20 y el del agua en la clase 9.</translation>
    </message>
    <message>
      <source>Copies the tiles, changing the class of the points in polygons, and clipping the edges of the swaths. Points that become class 7 or 18 are withheld. Everything else is unchanged.</source>
      <translation>Copia las teselas, cambiando la clase de los puntos dentro de polígonos y recortando los bordes de las pasadas. Los puntos que pasan a la clase 7 o 18 se marcan como retenidos (withheld). Todo lo demás queda igual.</translation>
    </message>
    <message>
      <source>Copies the tiles, moving ground in water to class 9 and ground beside breaklines to class 20. Everything else is unchanged.</source>
      <translation>Copia las teselas y pasa el suelo en el agua a la clase 9 y el suelo junto a las líneas de ruptura a la clase 20. Lo demás no cambia.</translation>
    </message>
    <message>
      <source>Correct for refraction</source>
      <translation>Corregir la refracción</translation>
    </message>
    <message>
      <source>Correcting for refraction</source>
      <translation>Corrigiendo la refracción</translation>
    </message>
    <message>
      <source>Counting points</source>
      <translation>Contando los puntos</translation>
    </message>
    <message>
      <source>Counting pulses</source>
      <translation>Contando los pulsos</translation>
    </message>
    <message>
      <source>Coverage</source>
      <translation>Cobertura</translation>
    </message>
    <message>
      <source>Coverage that the bottom points do not bear out</source>
      <translation>Cobertura que los puntos de fondo no confirman</translation>
    </message>
    <message>
      <source>Cuts a trajectory into its flight lines, with the time, height and speed of each, and sums them up by flight.</source>
      <translation>Divide una trayectoria en sus líneas de vuelo, con la hora, la altura y la velocidad de cada una, y las resume por vuelo.</translation>
    </message>
    <message>
      <source>DEM</source>
      <translation>MDT</translation>
    </message>
    <message>
      <source>DEM artifacts</source>
      <translation>Artefactos del MDT</translation>
    </message>
    <message>
      <source>DEM difference</source>
      <translation>Diferencia del MDT</translation>
    </message>
    <message>
      <source>DEM file faults</source>
      <translation>Fallos del archivo MDT</translation>
    </message>
    <message>
      <source>DSM</source>
      <translation>MDS</translation>
    </message>
    <message>
      <source>Dask scheduler</source>
      <translation>Planificador Dask</translation>
    </message>
    <message>
      <source>Data voids on land</source>
      <translation>Vacíos de datos en tierra</translation>
    </message>
    <message>
      <source>Decide by the review marks</source>
      <translation>Decidir según las marcas de revisión</translation>
    </message>
    <message>
      <source>Delivered bare-earth DEM</source>
      <translation>MDT de suelo desnudo entregado</translation>
    </message>
    <message>
      <source>Delivered breaklines</source>
      <translation>Líneas de ruptura entregadas</translation>
    </message>
    <message>
      <source>Delivered topobathy DEM</source>
      <translation>MDT topobatimétrico entregado</translation>
    </message>
    <message>
      <source>Delivery</source>
      <translation>Entrega</translation>
    </message>
    <message>
      <source>Delivery folder</source>
      <translation>Carpeta de la entrega</translation>
    </message>
    <message>
      <source>Departures from the tile index</source>
      <translation>Discrepancias con el índice de teselas</translation>
    </message>
    <message>
      <source>Departures of the DEMs from their points</source>
      <translation>Desviaciones de los MDT respecto a sus puntos</translation>
    </message>
    <message>
      <source>Depth</source>
      <translation>Profundidad</translation>
    </message>
    <message>
      <source>Depth band (m)</source>
      <translation>Intervalo de profundidad (m)</translation>
    </message>
    <message>
      <source>Depth bands</source>
      <translation>Intervalos de profundidad</translation>
    </message>
    <message>
      <source>Describe tiles</source>
      <translation>Describir las teselas</translation>
    </message>
    <message>
      <source>Differences are in metres. Double-click a row to zoom to it.</source>
      <translation>Las diferencias están en metros. Haga doble clic en una fila para acercarse.</translation>
    </message>
    <message>
      <source>Distance (m)</source>
      <translation>Distancia (m)</translation>
    </message>
    <message>
      <source>Drag a box round the points in the profile.</source>
      <translation>Arrastre un recuadro alrededor de los puntos en el perfil.</translation>
    </message>
    <message>
      <source>Draw a line</source>
      <translation>Trazar una línea</translation>
    </message>
    <message>
      <source>Draw round</source>
      <translation>Rodear</translation>
    </message>
    <message>
      <source>Drawing shores</source>
      <translation>Trazando las orillas</translation>
    </message>
    <message>
      <source>Drawn at random from the seed</source>
      <translation>Generado al azar a partir de la semilla</translation>
    </message>
    <message>
      <source>Drift in height along a line (m)</source>
      <translation>Deriva en altura a lo largo de una línea (m)</translation>
    </message>
    <message>
      <source>Duplicate or overlapping tiles</source>
      <translation>Teselas duplicadas o solapadas</translation>
    </message>
    <message>
      <source>Dutch AHN (bridges 26)</source>
      <translation>AHN neerlandés (puentes 26)</translation>
    </message>
    <message>
      <source>ERDAS Imagine</source>
      <translation>ERDAS Imagine</translation>
    </message>
    <message>
      <source>Each edition has a formula of its own.</source>
      <translation>Cada edición tiene su propia fórmula.</translation>
    </message>
    <message>
      <source>Each sample and pair, with min, max and rmsdz.</source>
      <translation>Cada muestra y par, con min, max y rmsdz.</translation>
    </message>
    <message>
      <source>Each sample and swath, with min, max and rmsdz.</source>
      <translation>Cada muestra y pasada, con min, max y rmsdz.</translation>
    </message>
    <message>
      <source>Each with its height above what is beneath, and its width.</source>
      <translation>Cada uno con su altura sobre lo que cruza, y su anchura.</translation>
    </message>
    <message>
      <source>Edit the water</source>
      <translation>Editar el agua</translation>
    </message>
    <message>
      <source>Edition 1 (2014)</source>
      <translation>Edición 1 (2014)</translation>
    </message>
    <message>
      <source>Edition 2</source>
      <translation>Edición 2</translation>
    </message>
    <message>
      <source>Edition 2 adds the survey error and leaves VVA unjudged; 2014 judges 95% figures.</source>
      <translation>La edición 2 añade el error de campo y no juzga la VVA; la de 2014 juzga los valores al 95 %.</translation>
    </message>
    <message>
      <source>Edition 2 takes IMU_ERROR for roll and pitch, and this for heading. Empty means the same.</source>
      <translation>La edición 2 toma IMU_ERROR para el alabeo y el cabeceo, y este valor para el rumbo. En blanco: el mismo.</translation>
    </message>
    <message>
      <source>Edits of classes</source>
      <translation>Cambios de clase</translation>
    </message>
    <message>
      <source>Edits of classes: {0}</source>
      <translation>Cambios de clase: {0}</translation>
    </message>
    <message>
      <source>Empty lets the seed choose. Any of: tile_offset, pit, spike, dem_shift, tile_shift, stale_tile, unflattened, wrong_level, floating_lake, bridge_deck, bridge_ground, building, vegetation, filled_void, false_coverage, unrefracted_swath, unrefracted_all, missing_tile.</source>
      <translation>Si está vacío, elige la semilla. Cualquiera de: tile_offset, pit, spike, dem_shift, tile_shift, stale_tile, unflattened, wrong_level, floating_lake, bridge_deck, bridge_ground, building, vegetation, filled_void, false_coverage, unrefracted_swath, unrefracted_all, missing_tile.</translation>
    </message>
    <message>
      <source>Empty means 1 m or 3 ft; at QL0 and QL1, 0.5 m or 1 ft.</source>
      <translation>En blanco: 1 m o 3 ft; en QL0 y QL1, 0,5 m o 1 ft.</translation>
    </message>
    <message>
      <source>Empty means 2 m or 6 ft; at QL0 and QL1, 1 m or 2 ft.</source>
      <translation>En blanco: 2 m o 6 ft; en QL0 y QL1, 1 m o 2 ft.</translation>
    </message>
    <message>
      <source>Empty means the data's CRS. Heights are never shifted between datums.</source>
      <translation>En blanco: el SRC de los datos. Las alturas nunca se convierten entre datums.</translation>
    </message>
    <message>
      <source>Empty or 0 uses one per core, up to 8.</source>
      <translation>En blanco o 0: uno por núcleo, hasta 8.</translation>
    </message>
    <message>
      <source>Empty takes the level from the points and keeps steps between lifts.</source>
      <translation>En blanco: el nivel sale de los puntos y se conservan los escalones entre vuelos.</translation>
    </message>
    <message>
      <source>Engine</source>
      <translation>Motor</translation>
    </message>
    <message>
      <source>Engine folder</source>
      <translation>Carpeta del motor</translation>
    </message>
    <message>
      <source>Evidence</source>
      <translation>Evidencia</translation>
    </message>
    <message>
      <source>Evidence: {0}</source>
      <translation>Indicio: {0}</translation>
    </message>
    <message>
      <source>Exclude higher tides</source>
      <translation>Excluir las mareas más altas</translation>
    </message>
    <message>
      <source>Exclude only the surface and the column.</source>
      <translation>Excluir solo la superficie y la columna.</translation>
    </message>
    <message>
      <source>Excuse</source>
      <translation>Justificar</translation>
    </message>
    <message>
      <source>False alarm</source>
      <translation>Falsa alarma</translation>
    </message>
    <message>
      <source>Faults in points</source>
      <translation>Fallos en los puntos</translation>
    </message>
    <message>
      <source>Faults in the file of survey points</source>
      <translation>Fallos del archivo de puntos topográficos</translation>
    </message>
    <message>
      <source>Faults in the tiling scheme</source>
      <translation>Fallos del esquema de teselas</translation>
    </message>
    <message>
      <source>Faults to plant</source>
      <translation>Defectos que introducir</translation>
    </message>
    <message>
      <source>Files that may hold your work were kept:</source>
      <translation>Se conservaron archivos que pueden contener su trabajo:</translation>
    </message>
    <message>
      <source>Files, a folder of tiles or a VRT. Left out, it is looked for in the delivery.</source>
      <translation>Archivos, una carpeta de teselas o un VRT. Si se omite, se busca en la entrega.</translation>
    </message>
    <message>
      <source>Files…</source>
      <translation>Archivos…</translation>
    </message>
    <message>
      <source>Fill the offline wheel folder with 'pip download -r {0}', for {1}.</source>
      <translation>Llene la carpeta de wheels sin conexión con 'pip download -r {0}', para {1}.</translation>
    </message>
    <message>
      <source>Find DEM artifacts</source>
      <translation>Buscar artefactos del MDT</translation>
    </message>
    <message>
      <source>Find a setting</source>
      <translation>Buscar un ajuste</translation>
    </message>
    <message>
      <source>Find it from the points</source>
      <translation>Derivarla de los puntos</translation>
    </message>
    <message>
      <source>Find water</source>
      <translation>Detectar el agua</translation>
    </message>
    <message>
      <source>Finding bridges</source>
      <translation>Buscando puentes</translation>
    </message>
    <message>
      <source>Finding hard, level surfaces</source>
      <translation>Buscando superficies duras y llanas</translation>
    </message>
    <message>
      <source>Finding highest hits</source>
      <translation>Buscando los puntos más altos</translation>
    </message>
    <message>
      <source>Finding repeated points</source>
      <translation>Buscando puntos repetidos</translation>
    </message>
    <message>
      <source>Finding the footprint</source>
      <translation>Calculando la huella</translation>
    </message>
    <message>
      <source>Finding the ground</source>
      <translation>Buscando el suelo</translation>
    </message>
    <message>
      <source>Finding the water surface</source>
      <translation>Buscando la superficie del agua</translation>
    </message>
    <message>
      <source>Finds one vertical offset for each swath from the ground in the overlaps, and removes it. Points of the type 'control' set the absolute height; without them the mean height is kept.</source>
      <translation>Halla un desfase vertical por pasada a partir del suelo en los solapes, y lo elimina. Los puntos de tipo 'control' fijan la altura absoluta; sin ellos se conserva la altura media.</translation>
    </message>
    <message>
      <source>Finds the boresight angles and mirror scale of each sensor and channel, then the offset and drift of each line, from the land in the overlaps; ties the heights to control; and places the points again. Run it first, on raw tiles.</source>
      <translation>Halla los ángulos de montaje y la escala del espejo de cada sensor y canal, luego el desplazamiento y la deriva de cada línea, a partir de la tierra en los solapes; ajusta las alturas a los puntos de apoyo; y recoloca los puntos. Ejecútelo primero, sobre las teselas en bruto.</translation>
    </message>
    <message>
      <source>Finds the parts of a vendor's delivery, runs every test on those files, and sets the DEMs against their points. It ends in accept, accept with remarks, or reject.</source>
      <translation>Encuentra las partes de la entrega de un proveedor, ejecuta todas las pruebas sobre esos archivos y contrasta los MDT con sus puntos. Termina en aceptar, aceptar con observaciones o rechazar.</translation>
    </message>
    <message>
      <source>Finished.</source>
      <translation>Terminado.</translation>
    </message>
    <message>
      <source>First returns per m²</source>
      <translation>Primeros retornos por m²</translation>
    </message>
    <message>
      <source>First-return density</source>
      <translation>Densidad de primeros retornos</translation>
    </message>
    <message>
      <source>First-return, ground and bottom densities by sensor, pulse spacing, and the USGS spatial distribution and void tests, with water excused.</source>
      <translation>Densidades de primeros retornos, suelo y fondo por sensor, espaciado de pulsos, y pruebas USGS de distribución y de vacíos, con el agua justificada.</translation>
    </message>
    <message>
      <source>Fit to control, RMS</source>
      <translation>Ajuste a los puntos de apoyo, RMS</translation>
    </message>
    <message>
      <source>Fit to the ground</source>
      <translation>Ajustar al suelo</translation>
    </message>
    <message>
      <source>Flags, IDs and empty tiles to look at</source>
      <translation>Marcas, identificadores y teselas vacías que revisar</translation>
    </message>
    <message>
      <source>Flatten</source>
      <translation>Aplanar</translation>
    </message>
    <message>
      <source>Flight lines</source>
      <translation>Líneas de vuelo</translation>
    </message>
    <message>
      <source>Flight-line consistency</source>
      <translation>Coherencia de las líneas de vuelo</translation>
    </message>
    <message>
      <source>Flights</source>
      <translation>Vuelos</translation>
    </message>
    <message>
      <source>Float32 heights, NoData -999999.</source>
      <translation>Alturas Float32, NoData -999999.</translation>
    </message>
    <message>
      <source>Flying</source>
      <translation>Volando</translation>
    </message>
    <message>
      <source>Flying height (m)</source>
      <translation>Altura de vuelo (m)</translation>
    </message>
    <message>
      <source>For each flight line and look direction</source>
      <translation>Por línea de vuelo y dirección de visión</translation>
    </message>
    <message>
      <source>For files with no CRS or a wrong one. May be compound, such as EPSG:26910+6360. Nothing is reprojected.</source>
      <translation>Para archivos sin SRC o con uno erróneo. Puede ser compuesto, como EPSG:26910+6360. No se reproyecta nada.</translation>
    </message>
    <message>
      <source>For the refractive indices.</source>
      <translation>Para los índices de refracción.</translation>
    </message>
    <message>
      <source>For trying the water finder without its classes.</source>
      <translation>Para probar la detección del agua sin sus clases.</translation>
    </message>
    <message>
      <source>For uneven lakes, rising rivers and steps.</source>
      <translation>Para lagos desnivelados, ríos ascendentes y escalones.</translation>
    </message>
    <message>
      <source>Format of tiles</source>
      <translation>Formato de las teselas</translation>
    </message>
    <message>
      <source>Found automatically; or name a Python 3.11 or later</source>
      <translation>Se busca automáticamente; o indique un Python 3.11 o posterior</translation>
    </message>
    <message>
      <source>From the data</source>
      <translation>Según los datos</translation>
    </message>
    <message>
      <source>From the delivery</source>
      <translation>De la entrega</translation>
    </message>
    <message>
      <source>From the files</source>
      <translation>Según los archivos</translation>
    </message>
    <message>
      <source>From trough to crest, in raw data.</source>
      <translation>Del seno a la cresta, en los datos brutos.</translation>
    </message>
    <message>
      <source>Full delivery review</source>
      <translation>Revisión completa de la entrega</translation>
    </message>
    <message>
      <source>GNSS error (m)</source>
      <translation>Error GNSS (m)</translation>
    </message>
    <message>
      <source>GeoPackage only</source>
      <translation>Solo GeoPackage</translation>
    </message>
    <message>
      <source>Geoid height (m)</source>
      <translation>Altura del geoide (m)</translation>
    </message>
    <message>
      <source>Gives water polygons their heights. A lake has one height; a river network is level from bank to bank and never rises downstream. Water is split at weirs, locks, dams and falls. The size rules apply to water found from the points; supplied polygons are all levelled unless their flatten field is 0.</source>
      <translation>Da sus alturas a los polígonos de agua. Un lago tiene una sola altura; una red fluvial está a nivel de orilla a orilla y nunca sube aguas abajo. El agua se divide en azudes, esclusas, presas y cascadas. Las reglas de tamaño se aplican al agua derivada de los puntos; los polígonos aportados se nivelan todos, salvo que su campo flatten sea 0.</translation>
    </message>
    <message>
      <source>Greatest depth in Secchi depths</source>
      <translation>Profundidad máxima en profundidades de Secchi</translation>
    </message>
    <message>
      <source>Greatest mapped depth</source>
      <translation>Profundidad máxima cartografiada</translation>
    </message>
    <message>
      <source>Greatest mapped depth (m)</source>
      <translation>Profundidad máxima cartografiada (m)</translation>
    </message>
    <message>
      <source>Green intensity</source>
      <translation>Intensidad del verde</translation>
    </message>
    <message>
      <source>Green laser points</source>
      <translation>Puntos del láser verde</translation>
    </message>
    <message>
      <source>Ground</source>
      <translation>Suelo</translation>
    </message>
    <message>
      <source>Ground and bottom density</source>
      <translation>Densidad de suelo y fondo</translation>
    </message>
    <message>
      <source>Ground and bottom points per m²</source>
      <translation>Puntos de suelo y fondo por m²</translation>
    </message>
    <message>
      <source>Ground points</source>
      <translation>Puntos de suelo</translation>
    </message>
    <message>
      <source>Ground thickness (m)</source>
      <translation>Espesor del suelo (m)</translation>
    </message>
    <message>
      <source>Ground this close to the water's edge is left out.</source>
      <translation>Se omite el suelo a esta distancia del borde del agua.</translation>
    </message>
    <message>
      <source>Group index</source>
      <translation>Índice de grupo</translation>
    </message>
    <message>
      <source>Hard, level surfaces. Left out, they are found from the points.</source>
      <translation>Superficies duras y llanas. Si se omiten, se derivan de los puntos.</translation>
    </message>
    <message>
      <source>Headers that disagree with their points</source>
      <translation>Cabeceras que no concuerdan con sus puntos</translation>
    </message>
    <message>
      <source>Heading correction (degrees)</source>
      <translation>Corrección del rumbo (grados)</translation>
    </message>
    <message>
      <source>Heading error (degrees)</source>
      <translation>Error de rumbo (grados)</translation>
    </message>
    <message>
      <source>Heights of the surface, in place of the model.</source>
      <translation>Alturas de la superficie, en lugar del modelo.</translation>
    </message>
    <message>
      <source>Helps to find low decks. Draw the water on through, under each bridge.</source>
      <translation>Ayuda a encontrar tableros bajos. Dibuje el agua sin interrupción bajo cada puente.</translation>
    </message>
    <message>
      <source>High noise points</source>
      <translation>Puntos de ruido alto</translation>
    </message>
    <message>
      <source>Highest minus lowest swath, in the data's unit.</source>
      <translation>Pasada más alta menos la más baja, en la unidad de los datos.</translation>
    </message>
    <message>
      <source>Highest-hit DSM</source>
      <translation>MDS de puntos más altos</translation>
    </message>
    <message>
      <source>Highest-hit surface</source>
      <translation>Superficie de puntos más altos</translation>
    </message>
    <message>
      <source>Holds lake, river, tidal or boundary. Left out, a field named 'type' is used, or else the data decide.</source>
      <translation>Contiene lake, river, tidal o boundary. Si se omite, se usa un campo llamado 'type' o, si no, deciden los datos.</translation>
    </message>
    <message>
      <source>Holes and missing tiles in the DEMs</source>
      <translation>Huecos y teselas que faltan en los MDT</translation>
    </message>
    <message>
      <source>Horizontal RMSE</source>
      <translation>RMSE horizontal</translation>
    </message>
    <message>
      <source>Horizontal accuracy</source>
      <translation>Exactitud horizontal</translation>
    </message>
    <message>
      <source>Horizontal accuracy at 95%</source>
      <translation>Exactitud horizontal al 95 %</translation>
    </message>
    <message>
      <source>Horizontal accuracy at 95% confidence (m)</source>
      <translation>Exactitud horizontal al 95 % de confianza (m)</translation>
    </message>
    <message>
      <source>Horizontal limit (m)</source>
      <translation>Límite horizontal (m)</translation>
    </message>
    <message>
      <source>Horizontal shift between swaths</source>
      <translation>Desplazamiento horizontal entre pasadas</translation>
    </message>
    <message>
      <source>How far above the lowest returns a point is still ground, on the level. More is allowed on slopes, rough ground and noisy data, and a little less in undergrowth.</source>
      <translation>Altura sobre los retornos más bajos hasta la que un punto sigue siendo suelo, en terreno llano. Se admite más en pendientes, suelo rugoso y datos ruidosos, y algo menos en el sotobosque.</translation>
    </message>
    <message>
      <source>How far an edge may lie below the water and its banks.</source>
      <translation>Cuánto puede quedar un borde por debajo del agua y sus orillas.</translation>
    </message>
    <message>
      <source>How far an edge may stand above the ground beside it.</source>
      <translation>Cuánto puede quedar un borde por encima del suelo contiguo.</translation>
    </message>
    <message>
      <source>How much higher the sea is for the last swaths.</source>
      <translation>Cuánto más alto está el mar en las últimas pasadas.</translation>
    </message>
    <message>
      <source>How much too high each swath lay, and its fit before and after.</source>
      <translation>Cuánto estaba cada pasada por encima, y su ajuste antes y después.</translation>
    </message>
    <message>
      <source>How the surface is built from its returns, when no level or raster is given.</source>
      <translation>Cómo se construye la superficie con sus retornos, si no se da un nivel ni un ráster.</translation>
    </message>
    <message>
      <source>Hydro-flattened DEM</source>
      <translation>MDT hidroaplanado</translation>
    </message>
    <message>
      <source>Hydro-flattening</source>
      <translation>Hidroaplanado</translation>
    </message>
    <message>
      <source>Hydro-flattening breaklines</source>
      <translation>Líneas de ruptura de hidroaplanado</translation>
    </message>
    <message>
      <source>IHO Exclusive Order</source>
      <translation>OHI orden exclusivo</translation>
    </message>
    <message>
      <source>IHO Order 1a or 1b</source>
      <translation>OHI orden 1a o 1b</translation>
    </message>
    <message>
      <source>IHO Order 2</source>
      <translation>OHI orden 2</translation>
    </message>
    <message>
      <source>IHO Special Order</source>
      <translation>OHI orden especial</translation>
    </message>
    <message>
      <source>IMU error (degrees)</source>
      <translation>Error de la IMU (grados)</translation>
    </message>
    <message>
      <source>If given, depths are also stated in Secchi depths.</source>
      <translation>Si se indica, las profundidades se dan también en profundidades de Secchi.</translation>
    </message>
    <message>
      <source>If given, its polygons are used and those without points are marked.</source>
      <translation>Si se indica, se usan sus polígonos y se marcan los que no tienen puntos.</translation>
    </message>
    <message>
      <source>If given, the points are first placed again from this one.</source>
      <translation>Si se indica, los puntos se recolocan primero a partir de ella.</translation>
    </message>
    <message>
      <source>If given, unclassified points outside it are not corrected.</source>
      <translation>Si se indica, los puntos sin clasificar que quedan fuera no se corrigen.</translation>
    </message>
    <message>
      <source>Ignore ground near breaklines (m)</source>
      <translation>Ignorar el suelo junto a las líneas de ruptura (m)</translation>
    </message>
    <message>
      <source>Index for the range</source>
      <translation>Índice para la distancia</translation>
    </message>
    <message>
      <source>Infrared</source>
      <translation>Infrarrojo</translation>
    </message>
    <message>
      <source>Infrared first returns; and green first returns on land with column and bottom returns in water. Each image has one linear stretch for the whole project.</source>
      <translation>Primeros retornos infrarrojos; y primeros retornos verdes en tierra, con los de columna y fondo en el agua. Cada imagen tiene un único estiramiento lineal para todo el proyecto.</translation>
    </message>
    <message>
      <source>Infrared sees no bottom and leaves most water void.</source>
      <translation>El infrarrojo no ve el fondo y deja el agua casi sin retornos.</translation>
    </message>
    <message>
      <source>Infrared, or all first returns if green is not told apart.</source>
      <translation>Infrarrojo, o todos los primeros retornos si no se distingue el verde.</translation>
    </message>
    <message>
      <source>Install a standard 64-bit Python {0} to {1}, from python.org or your package manager. If it is not found, or another is named, name it in the Topobathy Tools options.</source>
      <translation>Instale un Python estándar de 64 bits de {0} a {1}, desde python.org o su gestor de paquetes. Si no se encuentra, o hay otro indicado, indíquelo en las opciones de Topobathy Tools.</translation>
    </message>
    <message>
      <source>Install again even if the engine is ready.</source>
      <translation>Instalar de nuevo aunque el motor esté listo.</translation>
    </message>
    <message>
      <source>Install from these files, with no network.</source>
      <translation>Instalar desde estos archivos, sin red.</translation>
    </message>
    <message>
      <source>Install the engine</source>
      <translation>Instalar el motor</translation>
    </message>
    <message>
      <source>Installs the engine's Python packages into a private folder of the QGIS profile. QGIS's own packages are not touched.</source>
      <translation>Instala los paquetes de Python del motor en una carpeta privada del perfil de QGIS. Los paquetes de QGIS no se modifican.</translation>
    </message>
    <message>
      <source>Intensity</source>
      <translation>Intensidad</translation>
    </message>
    <message>
      <source>Intensity images</source>
      <translation>Imágenes de intensidad</translation>
    </message>
    <message>
      <source>International feet</source>
      <translation>Pies internacionales</translation>
    </message>
    <message>
      <source>Issues</source>
      <translation>Incidencias</translation>
    </message>
    <message>
      <source>Issues of the review</source>
      <translation>Incidencias de la revisión</translation>
    </message>
    <message>
      <source>It is searched, with all the folders below it.</source>
      <translation>Se recorre, con todas sus subcarpetas.</translation>
    </message>
    <message>
      <source>It may be half the NVA limit, or a third in the 2014 edition. Edition 2 adds it to the fit.</source>
      <translation>Como máximo, la mitad del límite de NVA, o un tercio en la edición de 2014. La edición 2 lo suma al ajuste.</translation>
    </message>
    <message>
      <source>It then no longer counts against the survey.</source>
      <translation>Así deja de contar en contra del levantamiento.</translation>
    </message>
    <message>
      <source>JALBTCX legacy (bottom 29)</source>
      <translation>JALBTCX antiguo (fondo 29)</translation>
    </message>
    <message>
      <source>Joining outlines</source>
      <translation>Uniendo contornos</translation>
    </message>
    <message>
      <source>Judging what may be water</source>
      <translation>Evaluando lo que puede ser agua</translation>
    </message>
    <message>
      <source>Keep the bottom</source>
      <translation>Conservar el fondo</translation>
    </message>
    <message>
      <source>Kind</source>
      <translation>Tipo</translation>
    </message>
    <message>
      <source>LAS version, format and time faults</source>
      <translation>Fallos de versión, formato y tiempo LAS</translation>
    </message>
    <message>
      <source>LAS, LAZ or COPC files, folders of them, or a .vpc.</source>
      <translation>Archivos LAS, LAZ o COPC, carpetas que los contengan, o un .vpc.</translation>
    </message>
    <message>
      <source>Landscape</source>
      <translation>Paisaje</translation>
    </message>
    <message>
      <source>Largest dig (m)</source>
      <translation>Hundimiento máximo (m)</translation>
    </message>
    <message>
      <source>Largest float (m)</source>
      <translation>Flotación máxima (m)</translation>
    </message>
    <message>
      <source>Largest horizontal shift (m)</source>
      <translation>Mayor desplazamiento horizontal (m)</translation>
    </message>
    <message>
      <source>Largest offset (m)</source>
      <translation>Mayor desfase (m)</translation>
    </message>
    <message>
      <source>Largest scan angle (°)</source>
      <translation>Ángulo de barrido máximo (°)</translation>
    </message>
    <message>
      <source>Largest tilt (m)</source>
      <translation>Inclinación máxima (m)</translation>
    </message>
    <message>
      <source>Laying the water</source>
      <translation>Colocando el agua</translation>
    </message>
    <message>
      <source>Left out, it is looked for in the delivery.</source>
      <translation>Si se omite, se busca en la entrega.</translation>
    </message>
    <message>
      <source>Left out, it is the folder's own layer if that was edited, and else what the last run used.</source>
      <translation>Si se omite, es la capa de la carpeta si se editó y, si no, lo que usó la última ejecución.</translation>
    </message>
    <message>
      <source>Left out, the water is found from the points.</source>
      <translation>Si se omite, el agua se deriva de los puntos.</translation>
    </message>
    <message>
      <source>Level of tidal water (data units)</source>
      <translation>Nivel de las aguas mareales (unidades de los datos)</translation>
    </message>
    <message>
      <source>Level tolerance (m)</source>
      <translation>Tolerancia de nivel (m)</translation>
    </message>
    <message>
      <source>Levelling the water</source>
      <translation>Nivelando el agua</translation>
    </message>
    <message>
      <source>Levels closer than this count as one.</source>
      <translation>Los niveles más próximos cuentan como uno.</translation>
    </message>
    <message>
      <source>Lidar tiles</source>
      <translation>Teselas lidar</translation>
    </message>
    <message>
      <source>Limit</source>
      <translation>Límite</translation>
    </message>
    <message>
      <source>Line</source>
      <translation>Línea</translation>
    </message>
    <message>
      <source>Lines to enforce under bridges, or deck polygons. Left out, decks come from the bridge class.</source>
      <translation>Líneas que imponer bajo los puentes, o polígonos de tablero. Si se omiten, los tableros salen de la clase de puentes.</translation>
    </message>
    <message>
      <source>Linking rivers</source>
      <translation>Enlazando ríos</translation>
    </message>
    <message>
      <source>Lists unreadable, missing, duplicate and overlapping tiles, and departures from the USGS rules for LAS and DEM files. It does not stop at a fault.</source>
      <translation>Lista las teselas ilegibles, ausentes, duplicadas y solapadas, y los incumplimientos de las reglas USGS para archivos LAS y MDT. No se detiene ante un fallo.</translation>
    </message>
    <message>
      <source>Longest mapped triangle edge (m)</source>
      <translation>Arista máxima de un triángulo cartografiado (m)</translation>
    </message>
    <message>
      <source>Longest triangle edge on land (m)</source>
      <translation>Arista máxima de un triángulo en tierra (m)</translation>
    </message>
    <message>
      <source>Looking for objects in the ground</source>
      <translation>Buscando objetos en el suelo</translation>
    </message>
    <message>
      <source>Looking for voids</source>
      <translation>Buscando vacíos</translation>
    </message>
    <message>
      <source>Looking for water</source>
      <translation>Buscando el agua</translation>
    </message>
    <message>
      <source>Looks for pits, birds, tile seams, steps along swath edges, corduroy, and ground missing against the DSM. The worst come first.</source>
      <translation>Busca hoyos, picos, costuras de teselas, escalones en bordes de pasada, ondulaciones y suelo ausente respecto al MDS. Los peores van primero.</translation>
    </message>
    <message>
      <source>Low noise points</source>
      <translation>Puntos de ruido bajo</translation>
    </message>
    <message>
      <source>Major</source>
      <translation>Grave</translation>
    </message>
    <message>
      <source>Make a delivery</source>
      <translation>Producir</translation>
    </message>
    <message>
      <source>Makes a seeded survey of a river, a lake and a tidal shore, with check points, a trajectory and the truth.</source>
      <translation>Crea un levantamiento reproducible de un río, un lago y una costa, con puntos de comprobación, una trayectoria y los valores verdaderos.</translation>
    </message>
    <message>
      <source>Makes every product and runs every test that the input allows, reading each file once. The result folder holds the layers, report.html, summary.json and a styled QGIS project.</source>
      <translation>Crea cada producto y ejecuta cada prueba que los datos permiten, leyendo cada archivo una sola vez. La carpeta de resultados contiene las capas, report.html, summary.json y un proyecto de QGIS con estilos.</translation>
    </message>
    <message>
      <source>Making the delivery</source>
      <translation>Creando la entrega</translation>
    </message>
    <message>
      <source>Mapped and void area in each band, and where the depth is unknown.</source>
      <translation>Área cartografiada y vacía de cada intervalo, y donde se desconoce la profundidad.</translation>
    </message>
    <message>
      <source>Mapping the bottom</source>
      <translation>Cartografiando el fondo</translation>
    </message>
    <message>
      <source>Mark</source>
      <translation>Marca</translation>
    </message>
    <message>
      <source>Matching points between lines</source>
      <translation>Emparejando puntos entre líneas</translation>
    </message>
    <message>
      <source>Matching roofs and slopes</source>
      <translation>Emparejando tejados y pendientes</translation>
    </message>
    <message>
      <source>Maximum surface height</source>
      <translation>Altura máxima de superficie</translation>
    </message>
    <message>
      <source>Mean magnitude of the difference (m)</source>
      <translation>Magnitud media de la diferencia (m)</translation>
    </message>
    <message>
      <source>Mean mapped depth (m)</source>
      <translation>Profundidad media cartografiada (m)</translation>
    </message>
    <message>
      <source>Measures the shift in X, Y and Z between each pair of swaths, on the roofs and slopes that both hold. It needs no trajectory and no classes.</source>
      <translation>Mide el desplazamiento en X, Y y Z entre cada par de pasadas, sobre los tejados y las pendientes que ambas contienen. No necesita trayectoria ni clases.</translation>
    </message>
    <message>
      <source>Measuring depth</source>
      <translation>Midiendo la profundidad</translation>
    </message>
    <message>
      <source>Measuring flying heights</source>
      <translation>Midiendo las alturas de vuelo</translation>
    </message>
    <message>
      <source>Measuring noise</source>
      <translation>Midiendo el ruido</translation>
    </message>
    <message>
      <source>Measuring rivers</source>
      <translation>Midiendo ríos</translation>
    </message>
    <message>
      <source>Measuring samples</source>
      <translation>Midiendo las muestras</translation>
    </message>
    <message>
      <source>Metres</source>
      <translation>Metros</translation>
    </message>
    <message>
      <source>Mirror scale</source>
      <translation>Escala del espejo</translation>
    </message>
    <message>
      <source>Mirror scale correction</source>
      <translation>Corrección de la escala del espejo</translation>
    </message>
    <message>
      <source>Misfit after (m)</source>
      <translation>Desajuste después (m)</translation>
    </message>
    <message>
      <source>Misfit before (m)</source>
      <translation>Desajuste antes (m)</translation>
    </message>
    <message>
      <source>Missing parts</source>
      <translation>Partes que faltan</translation>
    </message>
    <message>
      <source>More settings</source>
      <translation>Más ajustes</translation>
    </message>
    <message>
      <source>Moves decks over water, roads and valleys from the ground and unclassified points to class 17. Culverts, embankments, dams and roofs are left alone.</source>
      <translation>Pasa a la clase 17 los puntos de suelo o sin clasificar de los tableros que cruzan agua, carreteras y valles. Las alcantarillas, terraplenes, presas y tejados no cambian.</translation>
    </message>
    <message>
      <source>NOAA LAS 1.2 (bottom 26)</source>
      <translation>NOAA LAS 1.2 (fondo 26)</translation>
    </message>
    <message>
      <source>NVA RMSE, DEM</source>
      <translation>RMSE de NVA, MDT</translation>
    </message>
    <message>
      <source>NVA RMSE, cloud</source>
      <translation>RMSE de NVA, nube</translation>
    </message>
    <message>
      <source>NVA RMSEz (m)</source>
      <translation>RMSEz de NVA (m)</translation>
    </message>
    <message>
      <source>NVA at 95% confidence (m)</source>
      <translation>NVA al 95 % de confianza (m)</translation>
    </message>
    <message>
      <source>NVA at 95%, DEM</source>
      <translation>NVA al 95 %, MDT</translation>
    </message>
    <message>
      <source>NVA at 95%, cloud</source>
      <translation>NVA al 95 %, nube</translation>
    </message>
    <message>
      <source>NVA bias</source>
      <translation>Sesgo de NVA</translation>
    </message>
    <message>
      <source>NVA point spacing</source>
      <translation>Espaciado de los puntos NVA</translation>
    </message>
    <message>
      <source>NVA points</source>
      <translation>Puntos NVA</translation>
    </message>
    <message>
      <source>NVA points in the emptiest quadrant</source>
      <translation>Puntos NVA en el cuadrante con menos</translation>
    </message>
    <message>
      <source>Name the parts yourself</source>
      <translation>Indicar las partes a mano</translation>
    </message>
    <message>
      <source>Narrowest river to flatten (m)</source>
      <translation>Anchura mínima de río que aplanar (m)</translation>
    </message>
    <message>
      <source>Next</source>
      <translation>Siguiente</translation>
    </message>
    <message>
      <source>No body of water is there.</source>
      <translation>Ahí no hay ninguna masa de agua.</translation>
    </message>
    <message>
      <source>No issue layer is in the project.</source>
      <translation>No hay ninguna capa de incidencias en el proyecto.</translation>
    </message>
    <message>
      <source>No items</source>
      <translation>Ningún elemento</translation>
    </message>
    <message>
      <source>No layer</source>
      <translation>Ninguna capa</translation>
    </message>
    <message>
      <source>No river was flattened.</source>
      <translation>No se ha aplanado ningún río.</translation>
    </message>
    <message>
      <source>No verdict yet</source>
      <translation>Aún sin veredicto</translation>
    </message>
    <message>
      <source>None</source>
      <translation>Ninguna</translation>
    </message>
    <message>
      <source>Not set</source>
      <translation>Sin definir</translation>
    </message>
    <message>
      <source>Not used</source>
      <translation>No usado</translation>
    </message>
    <message>
      <source>Not water</source>
      <translation>No es agua</translation>
    </message>
    <message>
      <source>Nothing else looks like water.</source>
      <translation>Nada más parece agua.</translation>
    </message>
    <message>
      <source>Number of failed tests</source>
      <translation>Número de pruebas no superadas</translation>
    </message>
    <message>
      <source>Number of files</source>
      <translation>Número de archivos</translation>
    </message>
    <message>
      <source>Number of issues</source>
      <translation>Número de incidencias</translation>
    </message>
    <message>
      <source>Number of lines</source>
      <translation>Número de líneas</translation>
    </message>
    <message>
      <source>Number of major issues</source>
      <translation>Número de incidencias mayores</translation>
    </message>
    <message>
      <source>Number of minor issues</source>
      <translation>Número de incidencias menores</translation>
    </message>
    <message>
      <source>Number of points</source>
      <translation>Número de puntos</translation>
    </message>
    <message>
      <source>Of a place in the water, in the data's CRS.</source>
      <translation>De un lugar en el agua, en el SRC de los datos.</translation>
    </message>
    <message>
      <source>Of coordinates and heights.</source>
      <translation>De las coordenadas y las alturas.</translation>
    </message>
    <message>
      <source>Of copies of the breaklines, coverage, boundary, tile index, swaths and check points.</source>
      <translation>El de las copias de las líneas de ruptura, la cobertura, el límite, el índice de teselas, las pasadas y los puntos de verificación.</translation>
    </message>
    <message>
      <source>Of the contact that the FGDC metadata names.</source>
      <translation>Del contacto que citan los metadatos FGDC.</translation>
    </message>
    <message>
      <source>Of the intensity images.</source>
      <translation>De las imágenes de intensidad.</translation>
    </message>
    <message>
      <source>Of the strip along the line.</source>
      <translation>De la franja a lo largo de la línea.</translation>
    </message>
    <message>
      <source>Off, no tiles are written.</source>
      <translation>Desactivado, no se escribe ninguna tesela.</translation>
    </message>
    <message>
      <source>Off, only breaklines, DEMs, coverage, accuracy and swath separation are made.</source>
      <translation>Desactivado, solo se generan las líneas de ruptura, los MDT, la cobertura, la exactitud y la separación entre pasadas.</translation>
    </message>
    <message>
      <source>Off, only the table is written.</source>
      <translation>Desactivado, solo se escribe la tabla.</translation>
    </message>
    <message>
      <source>Off, the TIN is interpolated across voids.</source>
      <translation>Desactivado, el TIN se interpola sobre los vacíos.</translation>
    </message>
    <message>
      <source>Offline wheel folder</source>
      <translation>Carpeta de wheels sin conexión</translation>
    </message>
    <message>
      <source>Offline wheel folder (optional)</source>
      <translation>Carpeta de wheels sin conexión (opcional)</translation>
    </message>
    <message>
      <source>On Debian or Ubuntu, install the package python3-pip.</source>
      <translation>En Debian o Ubuntu, instale el paquete python3-pip.</translation>
    </message>
    <message>
      <source>One TIN</source>
      <translation>Un solo TIN</translation>
    </message>
    <message>
      <source>One level for all the water, in place of what the points or breaklines give. 0 gives depths below the datum.</source>
      <translation>Un solo nivel para toda el agua, en lugar del que dan los puntos o las líneas de ruptura. 0 da profundidades bajo el datum.</translation>
    </message>
    <message>
      <source>One per core</source>
      <translation>Uno por núcleo</translation>
    </message>
    <message>
      <source>One point for each fault, with id, kind, size, comment, status.</source>
      <translation>Un punto por fallo, con id, kind, size, comment, status.</translation>
    </message>
    <message>
      <source>One polygon for each tile that should be there.</source>
      <translation>Un polígono por cada tesela esperada.</translation>
    </message>
    <message>
      <source>One polygon, with the fields of the survey's water.</source>
      <translation>Un polígono, con los campos del agua del levantamiento.</translation>
    </message>
    <message>
      <source>One row for each flight line.</source>
      <translation>Una fila por línea de vuelo.</translation>
    </message>
    <message>
      <source>Open results…</source>
      <translation>Abrir resultados…</translation>
    </message>
    <message>
      <source>Originator</source>
      <translation>Productor</translation>
    </message>
    <message>
      <source>Outlines all water from voids, flatness, intensity and water classes. Each body gets a type, a confidence, and flatten = 1 where it meets the size rules. Edit the result and pass it on as the water.</source>
      <translation>Delimita toda el agua según los vacíos, la planitud, la intensidad y las clases de agua. Cada masa recibe un tipo, una confianza, y flatten = 1 si cumple las reglas de tamaño. Edite el resultado y úselo como capa de agua.</translation>
    </message>
    <message>
      <source>Outlines the water at one place of a survey, also where the survey left it out as doubtful.</source>
      <translation>Traza el contorno del agua en un lugar de un levantamiento, también donde este la descartó por dudosa.</translation>
    </message>
    <message>
      <source>Outlining swaths</source>
      <translation>Delimitando las pasadas</translation>
    </message>
    <message>
      <source>Outlining the water…</source>
      <translation>Trazando el contorno del agua…</translation>
    </message>
    <message>
      <source>Overlap consistency</source>
      <translation>Coherencia en el solape</translation>
    </message>
    <message>
      <source>Overlap consistency, RMSDz</source>
      <translation>Coherencia en el solape, RMSDz</translation>
    </message>
    <message>
      <source>Overlap consistency, largest difference</source>
      <translation>Coherencia en el solape, diferencia máxima</translation>
    </message>
    <message>
      <source>Overrides the unit that the files state. If they state none, the horizontal unit is used, with a warning.</source>
      <translation>Sustituye la unidad que declaran los archivos. Si no declaran ninguna, se usa la horizontal, con un aviso.</translation>
    </message>
    <message>
      <source>Overrides, in metric units, such as 'nva_rmse=0.08; density=4'. Names: nva_rmse, vva_p95, rmsdz, precision, shift, density, spacing, consistency, tvu_a, tvu_b, bottom_density.</source>
      <translation>Valores impuestos, en unidades métricas, como 'nva_rmse=0.08; density=4'. Nombres: nva_rmse, vva_p95, rmsdz, precision, shift, density, spacing, consistency, tvu_a, tvu_b, bottom_density.</translation>
    </message>
    <message>
      <source>Packages of the named Python may clash with the engine's. In the Topobathy Tools options, name none, or the Python of a new virtual environment.</source>
      <translation>Los paquetes del Python indicado pueden chocar con los del motor. En las opciones de Topobathy Tools, no indique ninguno, o el de un entorno virtual nuevo.</translation>
    </message>
    <message>
      <source>Parameters that the flight cannot show</source>
      <translation>Parámetros que el vuelo no puede mostrar</translation>
    </message>
    <message>
      <source>Parts that cannot be used</source>
      <translation>Partes inutilizables</translation>
    </message>
    <message>
      <source>Passed</source>
      <translation>Superado</translation>
    </message>
    <message>
      <source>Phase index, as for the angle</source>
      <translation>Índice de fase, como para el ángulo</translation>
    </message>
    <message>
      <source>Pick a body of water</source>
      <translation>Elegir una masa de agua</translation>
    </message>
    <message>
      <source>Pick a river</source>
      <translation>Elegir un río</translation>
    </message>
    <message>
      <source>Picked water</source>
      <translation>Agua elegida</translation>
    </message>
    <message>
      <source>Pitch correction (degrees)</source>
      <translation>Corrección del cabeceo (grados)</translation>
    </message>
    <message>
      <source>Point density</source>
      <translation>Densidad de puntos</translation>
    </message>
    <message>
      <source>Point profile</source>
      <translation>Perfil de puntos</translation>
    </message>
    <message>
      <source>Points above the water surface</source>
      <translation>Puntos sobre la superficie del agua</translation>
    </message>
    <message>
      <source>Points clipped from the edges of swaths</source>
      <translation>Puntos recortados de los bordes de las pasadas</translation>
    </message>
    <message>
      <source>Points corrected</source>
      <translation>Puntos corregidos</translation>
    </message>
    <message>
      <source>Points further apart are not compared.</source>
      <translation>Los puntos más alejados no se comparan.</translation>
    </message>
    <message>
      <source>Points further from straight down become class 1 and are withheld.</source>
      <translation>Los puntos más alejados de la vertical pasan a la clase 1 y se marcan como retenidos (withheld).</translation>
    </message>
    <message>
      <source>Points moved to class 17</source>
      <translation>Puntos pasados a la clase 17</translation>
    </message>
    <message>
      <source>Points moved to class 20</source>
      <translation>Puntos pasados a la clase 20</translation>
    </message>
    <message>
      <source>Points moved to class 22</source>
      <translation>Puntos pasados a la clase 22</translation>
    </message>
    <message>
      <source>Points moved to class 9</source>
      <translation>Puntos pasados a la clase 9</translation>
    </message>
    <message>
      <source>Points per m² in cells of 100 m.</source>
      <translation>Puntos por m² en celdas de 100 m.</translation>
    </message>
    <message>
      <source>Points whose class the edits changed</source>
      <translation>Puntos cuya clase han modificado los cambios</translation>
    </message>
    <message>
      <source>Points with a height field or Z, and optionally a type.</source>
      <translation>Puntos con un campo de altura o Z y, opcionalmente, un tipo.</translation>
    </message>
    <message>
      <source>Points with no trajectory</source>
      <translation>Puntos sin trayectoria</translation>
    </message>
    <message>
      <source>Points with no water surface</source>
      <translation>Puntos sin superficie de agua</translation>
    </message>
    <message>
      <source>Polygons that partition the water, with mapped = 1 or 0.</source>
      <translation>Polígonos que dividen el agua, con mapped = 1 o 0.</translation>
    </message>
    <message>
      <source>Polygons with a 'mapped' field of 1 or 0. Left out, coverage is derived from the points.</source>
      <translation>Polígonos con un campo 'mapped' de 1 o 0. Si se omiten, la cobertura se deriva de los puntos.</translation>
    </message>
    <message>
      <source>Polygons with from_class (empty for any) and to_class, and optionally z_min, z_max (data units) and swath. They are applied in their order.</source>
      <translation>Polígonos con from_class (vacío para cualquiera) y to_class y, si se desea, z_min, z_max (unidades de los datos) y swath. Se aplican en su orden.</translation>
    </message>
    <message>
      <source>Positional error, for the horizontal accuracy.</source>
      <translation>Error de posición, para la exactitud horizontal.</translation>
    </message>
    <message>
      <source>Positive down, in the data's height unit; NoData in voids.</source>
      <translation>Positiva hacia abajo, en la unidad de altura de los datos; NoData en los vacíos.</translation>
    </message>
    <message>
      <source>Possible water</source>
      <translation>Posible agua</translation>
    </message>
    <message>
      <source>Possible water over the size rules</source>
      <translation>Posible agua por encima de las reglas de tamaño</translation>
    </message>
    <message>
      <source>Precision within each swath, and consistency between swaths, on hard level sample areas.</source>
      <translation>Precisión dentro de cada pasada y coherencia entre pasadas, en muestras duras y llanas.</translation>
    </message>
    <message>
      <source>Previous</source>
      <translation>Anterior</translation>
    </message>
    <message>
      <source>Process and review a survey</source>
      <translation>Procesar y revisar un levantamiento</translation>
    </message>
    <message>
      <source>Products</source>
      <translation>Productos</translation>
    </message>
    <message>
      <source>Products of an earlier run in it are replaced.</source>
      <translation>Se sustituyen los productos de una ejecución anterior.</translation>
    </message>
    <message>
      <source>Profile</source>
      <translation>Perfil</translation>
    </message>
    <message>
      <source>Project boundary</source>
      <translation>Límite del proyecto</translation>
    </message>
    <message>
      <source>Project file</source>
      <translation>Archivo de proyecto</translation>
    </message>
    <message>
      <source>Project name</source>
      <translation>Nombre del proyecto</translation>
    </message>
    <message>
      <source>Pulse spacing</source>
      <translation>Espaciado de pulsos</translation>
    </message>
    <message>
      <source>Pulse spacing (m)</source>
      <translation>Espaciado de pulsos (m)</translation>
    </message>
    <message>
      <source>Pulses per m² in a swath</source>
      <translation>Pulsos por m² en una pasada</translation>
    </message>
    <message>
      <source>Punch list</source>
      <translation>Lista de reparos</translation>
    </message>
    <message>
      <source>Punch list…</source>
      <translation>Reparos…</translation>
    </message>
    <message>
      <source>Puts the tiles in a 'delivery' folder with DEMs, breaklines and the rest, for trying a review. Its names, formats and interpolator vary with the seed.</source>
      <translation>Pone las teselas en una carpeta 'delivery' con los MDE, las líneas de ruptura y lo demás, para probar una revisión. Sus nombres, formatos e interpolador varían con la semilla.</translation>
    </message>
    <message>
      <source>QGIS project</source>
      <translation>Proyecto de QGIS</translation>
    </message>
    <message>
      <source>QGIS's Python was not found. Name a Python 3.11 or later in the Topobathy Tools options.</source>
      <translation>No se encontró el Python de QGIS. Indique un Python 3.11 o posterior en las opciones de Topobathy Tools.</translation>
    </message>
    <message>
      <source>Quality level</source>
      <translation>Nivel de calidad</translation>
    </message>
    <message>
      <source>Quality tests</source>
      <translation>Pruebas de calidad</translation>
    </message>
    <message>
      <source>RMSDz after (m)</source>
      <translation>RMSDz después (m)</translation>
    </message>
    <message>
      <source>RMSDz before (m)</source>
      <translation>RMSDz antes (m)</translation>
    </message>
    <message>
      <source>RMSDz between swaths (m)</source>
      <translation>RMSDz entre pasadas (m)</translation>
    </message>
    <message>
      <source>RMSDz of the worst swath pair</source>
      <translation>RMSDz del peor par de pasadas</translation>
    </message>
    <message>
      <source>RMSDz within swaths (m)</source>
      <translation>RMSDz dentro de las pasadas (m)</translation>
    </message>
    <message>
      <source>Radial RMSE (m)</source>
      <translation>RMSE radial (m)</translation>
    </message>
    <message>
      <source>Raise it where sharp ridges are cut off; lower it where low objects pass for ground.</source>
      <translation>Auméntela si se cortan crestas agudas; redúzcala si objetos bajos pasan por suelo.</translation>
    </message>
    <message>
      <source>Raw returns</source>
      <translation>Retornos brutos</translation>
    </message>
    <message>
      <source>Reading the headers…</source>
      <translation>Leyendo las cabeceras…</translation>
    </message>
    <message>
      <source>Reading tiles</source>
      <translation>Leyendo las teselas</translation>
    </message>
    <message>
      <source>Reading water levels</source>
      <translation>Leyendo los niveles del agua</translation>
    </message>
    <message>
      <source>Real fault</source>
      <translation>Fallo real</translation>
    </message>
    <message>
      <source>Reclassified tiles</source>
      <translation>Teselas reclasificadas</translation>
    </message>
    <message>
      <source>Reclassify by hand</source>
      <translation>Reclasificar a mano</translation>
    </message>
    <message>
      <source>Reclassify ground at breaklines</source>
      <translation>Reclasificar el suelo en las líneas de ruptura</translation>
    </message>
    <message>
      <source>Reclassify points</source>
      <translation>Reclasificar puntos</translation>
    </message>
    <message>
      <source>Redo</source>
      <translation>Rehacer</translation>
    </message>
    <message>
      <source>Reinstall</source>
      <translation>Reinstalar</translation>
    </message>
    <message>
      <source>Reject</source>
      <translation>Rechazar</translation>
    </message>
    <message>
      <source>Remove a body of water</source>
      <translation>Quitar una masa de agua</translation>
    </message>
    <message>
      <source>Remove by click</source>
      <translation>Quitar con un clic</translation>
    </message>
    <message>
      <source>Removed.</source>
      <translation>Quitada.</translation>
    </message>
    <message>
      <source>Reopen</source>
      <translation>Reabrir</translation>
    </message>
    <message>
      <source>Repeatability</source>
      <translation>Repetibilidad</translation>
    </message>
    <message>
      <source>Repeatability of the noisiest swath</source>
      <translation>Repetibilidad de la pasada más ruidosa</translation>
    </message>
    <message>
      <source>Report</source>
      <translation>Informe</translation>
    </message>
    <message>
      <source>Report only</source>
      <translation>Sin veredicto</translation>
    </message>
    <message>
      <source>Reprocessed trajectory</source>
      <translation>Trayectoria reprocesada</translation>
    </message>
    <message>
      <source>Result folder</source>
      <translation>Carpeta de resultados</translation>
    </message>
    <message>
      <source>Review a delivery</source>
      <translation>Revisar una entrega</translation>
    </message>
    <message>
      <source>River, lake and tidal shore</source>
      <translation>Río, lago y costa con marea</translation>
    </message>
    <message>
      <source>Roll correction (degrees)</source>
      <translation>Corrección del alabeo (grados)</translation>
    </message>
    <message>
      <source>Run</source>
      <translation>Ejecutar</translation>
    </message>
    <message>
      <source>Run a survey or a tool, or open a result folder.</source>
      <translation>Ejecute un levantamiento o una herramienta, o abra una carpeta de resultados.</translation>
    </message>
    <message>
      <source>Run a survey, or open a result folder.</source>
      <translation>Procese un levantamiento o abra una carpeta de resultados.</translation>
    </message>
    <message>
      <source>SBET, TerraScan's .trj, or text with a time, a position and a height; or a folder of such files.</source>
      <translation>SBET, .trj de TerraScan o texto con tiempo, posición y altura; o una carpeta con tales archivos.</translation>
    </message>
    <message>
      <source>Salinity (‰)</source>
      <translation>Salinidad (‰)</translation>
    </message>
    <message>
      <source>Sample areas</source>
      <translation>Áreas de muestra</translation>
    </message>
    <message>
      <source>Sampling a raster</source>
      <translation>Muestreando un ráster</translation>
    </message>
    <message>
      <source>Sampling the land</source>
      <translation>Muestreando la tierra</translation>
    </message>
    <message>
      <source>Save</source>
      <translation>Guardar</translation>
    </message>
    <message>
      <source>Save and stop</source>
      <translation>Guardar y terminar</translation>
    </message>
    <message>
      <source>Saved {0}.</source>
      <translation>Se ha guardado {0}.</translation>
    </message>
    <message>
      <source>Saves the open and confirmed issues for the vendor.</source>
      <translation>Guarda las incidencias abiertas y confirmadas para el proveedor.</translation>
    </message>
    <message>
      <source>Saving</source>
      <translation>Guardando</translation>
    </message>
    <message>
      <source>Say why the void is excused. The report gives your reason.</source>
      <translation>Diga por qué se justifica el vacío. El informe recoge su motivo.</translation>
    </message>
    <message>
      <source>Scores</source>
      <translation>Notas</translation>
    </message>
    <message>
      <source>Scratch folder</source>
      <translation>Carpeta de trabajo</translation>
    </message>
    <message>
      <source>Searching the DEM</source>
      <translation>Examinando el MDT</translation>
    </message>
    <message>
      <source>Secchi depth (m)</source>
      <translation>Profundidad de Secchi (m)</translation>
    </message>
    <message>
      <source>Seed</source>
      <translation>Semilla</translation>
    </message>
    <message>
      <source>Select in the profile</source>
      <translation>Elegir en el perfil</translation>
    </message>
    <message>
      <source>Select several rows to mark them together.</source>
      <translation>Seleccione varias filas para marcarlas a la vez.</translation>
    </message>
    <message>
      <source>Self-test</source>
      <translation>Autoprueba</translation>
    </message>
    <message>
      <source>Sensor</source>
      <translation>Sensor</translation>
    </message>
    <message>
      <source>Set it when the heights are not in the data's unit.</source>
      <translation>Indíquela si las alturas no están en la unidad de los datos.</translation>
    </message>
    <message>
      <source>Sets the default cell size.</source>
      <translation>Fija el tamaño de celda predeterminado.</translation>
    </message>
    <message>
      <source>Settings</source>
      <translation>Ajustes</translation>
    </message>
    <message>
      <source>Severity</source>
      <translation>Gravedad</translation>
    </message>
    <message>
      <source>Shaping the land</source>
      <translation>Modelando el terreno</translation>
    </message>
    <message>
      <source>Shift arrows</source>
      <translation>Flechas de desplazamiento</translation>
    </message>
    <message>
      <source>Shifts between swaths</source>
      <translation>Desplazamientos entre pasadas</translation>
    </message>
    <message>
      <source>Show</source>
      <translation>Mostrar</translation>
    </message>
    <message>
      <source>Simulate a survey</source>
      <translation>Simular un levantamiento</translation>
    </message>
    <message>
      <source>Simulated survey</source>
      <translation>Levantamiento simulado</translation>
    </message>
    <message>
      <source>Size (m)</source>
      <translation>Tamaño (m)</translation>
    </message>
    <message>
      <source>Smaller voids count as mapped.</source>
      <translation>Los vacíos menores cuentan como cartografiados.</translation>
    </message>
    <message>
      <source>Smallest difference (m)</source>
      <translation>Diferencia mínima (m)</translation>
    </message>
    <message>
      <source>Smallest island to keep (m²)</source>
      <translation>Isla mínima que conservar (m²)</translation>
    </message>
    <message>
      <source>Smallest lake to flatten (m²)</source>
      <translation>Lago mínimo que aplanar (m²)</translation>
    </message>
    <message>
      <source>Smallest pit or bird (m)</source>
      <translation>Hoyo o pico mínimo (m)</translation>
    </message>
    <message>
      <source>Smallest seam or step (m)</source>
      <translation>Costura o escalón mínimo (m)</translation>
    </message>
    <message>
      <source>Smallest void (m²)</source>
      <translation>Vacío mínimo (m²)</translation>
    </message>
    <message>
      <source>Smooth-surface repeatability</source>
      <translation>Repetibilidad en superficie lisa</translation>
    </message>
    <message>
      <source>Smooth-surface repeatability, RMSDz</source>
      <translation>Repetibilidad en superficie lisa, RMSDz</translation>
    </message>
    <message>
      <source>Sorts classes 0, 1 and 2 into ground (2), withheld low and high noise (7, 18) and the rest (1), by a morphological filter whose ground grows back up to cliffs and crests. Other classes are kept.</source>
      <translation>Reparte las clases 0, 1 y 2 en suelo (2), ruido bajo y alto retenido (7, 18) y el resto (1), con un filtro morfológico cuyo suelo se prolonga hasta acantilados y crestas. Las demás clases se conservan.</translation>
    </message>
    <message>
      <source>Spatial distribution</source>
      <translation>Distribución espacial</translation>
    </message>
    <message>
      <source>Spatial distribution of the worst swath (%)</source>
      <translation>Distribución espacial de la peor pasada (%)</translation>
    </message>
    <message>
      <source>Splits the green returns from water into surface (41), column (45) and bottom (40), before or after refraction. Where the bottom is too deep to see, it finds none.</source>
      <translation>Reparte los retornos verdes del agua en superficie (41), columna (45) y fondo (40), antes o después de la refracción. Donde el fondo es demasiado profundo para verse, no halla ninguno.</translation>
    </message>
    <message>
      <source>Start and end are GPS times; heights are in metres, speeds in m/s and courses in degrees from true north.</source>
      <translation>El inicio y el fin son tiempos GPS; las alturas van en metros, las velocidades en m/s y los rumbos en grados desde el norte verdadero.</translation>
    </message>
    <message>
      <source>Starts the engine and its workers, makes a small DEM, cancels a job and rewrites an open output. Attach its report to a bug report.</source>
      <translation>Inicia el motor y sus procesos, crea un MDE pequeño, cancela una tarea y reescribe una salida abierta. Adjunte su informe al notificar un fallo.</translation>
    </message>
    <message>
      <source>Steep check-point sites</source>
      <translation>Puntos de comprobación en pendiente fuerte</translation>
    </message>
    <message>
      <source>Steps in the water that the points do not place</source>
      <translation>Saltos del agua que los puntos no sitúan</translation>
    </message>
    <message>
      <source>Summary</source>
      <translation>Resumen</translation>
    </message>
    <message>
      <source>Surface points</source>
      <translation>Puntos de superficie</translation>
    </message>
    <message>
      <source>Surfaces and footprints</source>
      <translation>Superficies y huellas</translation>
    </message>
    <message>
      <source>Survey</source>
      <translation>Datos</translation>
    </message>
    <message>
      <source>Survey points</source>
      <translation>Puntos topográficos</translation>
    </message>
    <message>
      <source>Swath</source>
      <translation>Pasada</translation>
    </message>
    <message>
      <source>Swath b minus swath a in metres, with standard errors. What the terrain cannot show is null.</source>
      <translation>Pasada b menos pasada a, en metros, con errores estándar. Lo que el terreno no puede mostrar queda vacío.</translation>
    </message>
    <message>
      <source>Swath offsets</source>
      <translation>Desfases de las pasadas</translation>
    </message>
    <message>
      <source>Swath overlap RMSDz</source>
      <translation>RMSDz en el solape de pasadas</translation>
    </message>
    <message>
      <source>Swath pairs</source>
      <translation>Pares de pasadas</translation>
    </message>
    <message>
      <source>Swath separation</source>
      <translation>Separación entre pasadas</translation>
    </message>
    <message>
      <source>Swath separation image</source>
      <translation>Imagen de separación entre pasadas</translation>
    </message>
    <message>
      <source>Swath shifts</source>
      <translation>Desplazamientos de las pasadas</translation>
    </message>
    <message>
      <source>Swaths</source>
      <translation>Pasadas</translation>
    </message>
    <message>
      <source>Swaths overlap by a third.</source>
      <translation>Las pasadas se solapan un tercio.</translation>
    </message>
    <message>
      <source>Tables</source>
      <translation>Tablas</translation>
    </message>
    <message>
      <source>Take as water</source>
      <translation>Tomar como agua</translation>
    </message>
    <message>
      <source>Takes the last edit back.</source>
      <translation>Deshace el último cambio.</translation>
    </message>
    <message>
      <source>Takes the mark back.</source>
      <translation>Quita la marca.</translation>
    </message>
    <message>
      <source>Takes the marks on issues, the excused voids and the dismissed water of a result folder into its scores, verdict and report. No point is read, and no measured figure changes.</source>
      <translation>Lleva las marcas de las incidencias, los vacíos justificados y el agua descartada de una carpeta de resultados a sus notas, su veredicto y su informe. No se lee ningún punto ni cambia ningún valor medido.</translation>
    </message>
    <message>
      <source>Telling rivers from lakes</source>
      <translation>Distinguiendo ríos de lagos</translation>
    </message>
    <message>
      <source>Telling the rasters apart</source>
      <translation>Identificando los rásteres</translation>
    </message>
    <message>
      <source>Tells green from infrared: 'channel=0,2', 'user_data=10', 'swath=100-199' or 'file=*green*'.</source>
      <translation>Distingue el verde del infrarrojo: 'channel=0,2', 'user_data=10', 'swath=100-199' o 'file=*green*'.</translation>
    </message>
    <message>
      <source>Terrain slope (rise over run)</source>
      <translation>Pendiente del terreno (desnivel entre distancia)</translation>
    </message>
    <message>
      <source>Test</source>
      <translation>Prueba</translation>
    </message>
    <message>
      <source>Tested beside the points, or alone.</source>
      <translation>Se prueba junto con los puntos, o solo.</translation>
    </message>
    <message>
      <source>Testing check points</source>
      <translation>Probando los puntos de comprobación</translation>
    </message>
    <message>
      <source>Testing the engine</source>
      <translation>Probando el motor</translation>
    </message>
    <message>
      <source>Testing the spatial distribution</source>
      <translation>Probando la distribución espacial</translation>
    </message>
    <message>
      <source>Tests</source>
      <translation>Pruebas</translation>
    </message>
    <message>
      <source>Text or Excel, in the data's CRS and units unless stated otherwise.</source>
      <translation>Texto o Excel, en el SRC y las unidades de los datos salvo que se indique otra cosa.</translation>
    </message>
    <message>
      <source>That water is in the layer already.</source>
      <translation>Esa agua ya está en la capa.</translation>
    </message>
    <message>
      <source>The 3D lines enforced under bridges.</source>
      <translation>Las líneas 3D impuestas bajo los puentes.</translation>
    </message>
    <message>
      <source>The 3D water polygons to check.</source>
      <translation>Los polígonos de agua 3D que comprobar.</translation>
    </message>
    <message>
      <source>The USGS level whose limits the results are judged by. It also sets the default cell size.</source>
      <translation>El nivel USGS con cuyos límites se juzgan los resultados. También fija el tamaño de celda predeterminado.</translation>
    </message>
    <message>
      <source>The USGS rule is 1 acre.</source>
      <translation>La regla USGS es 1 acre.</translation>
    </message>
    <message>
      <source>The USGS rule is 2 acres.</source>
      <translation>La regla USGS es 2 acres.</translation>
    </message>
    <message>
      <source>The USGS rule is a nominal 30 m.</source>
      <translation>La regla USGS es 30 m nominales.</translation>
    </message>
    <message>
      <source>The area that was surveyed, with its water.</source>
      <translation>El área levantada, con su agua.</translation>
    </message>
    <message>
      <source>The colours over intensity.</source>
      <translation>Los colores sobre la intensidad.</translation>
    </message>
    <message>
      <source>The copies, under their input names.</source>
      <translation>Las copias, con sus nombres originales.</translation>
    </message>
    <message>
      <source>The date, lines and times of each flight.</source>
      <translation>La fecha, las líneas y las horas de cada vuelo.</translation>
    </message>
    <message>
      <source>The delivered GeoPackage. Checked for its name, fields, types and precision.</source>
      <translation>El GeoPackage entregado. Se comprueban su nombre, sus campos, sus tipos y su precisión.</translation>
    </message>
    <message>
      <source>The engine could not be installed: {0}</source>
      <translation>No se pudo instalar el motor: {0}</translation>
    </message>
    <message>
      <source>The engine is installed, but failed its self-test. The report is {0}.</source>
      <translation>El motor está instalado, pero no superó la autoprueba. El informe es {0}.</translation>
    </message>
    <message>
      <source>The engine is not installed. Press 'Install the engine' in the Topobathy Tools panel, or run topobathy:installengine.</source>
      <translation>El motor no está instalado. Pulse «Instalar el motor» en el panel Topobathy Tools, o ejecute topobathy:installengine.</translation>
    </message>
    <message>
      <source>The engine is ready.</source>
      <translation>El motor está listo.</translation>
    </message>
    <message>
      <source>The engine needs its Python packages: a download of about 250 MB, kept in your QGIS profile.</source>
      <translation>El motor necesita sus paquetes de Python: una descarga de unos 250 MB, que se guarda en su perfil de QGIS.</translation>
    </message>
    <message>
      <source>The engine's packages are not available for {0}.</source>
      <translation>Los paquetes del motor no están disponibles para {0}.</translation>
    </message>
    <message>
      <source>The folder that the vendor sent</source>
      <translation>La carpeta que envió el proveedor</translation>
    </message>
    <message>
      <source>The format of the tiles that rasters are cut into.</source>
      <translation>El formato de las teselas en que se cortan los rásteres.</translation>
    </message>
    <message>
      <source>The ground to check against when there are no points.</source>
      <translation>El suelo de referencia cuando no hay puntos.</translation>
    </message>
    <message>
      <source>The highest point in each cell: a DSM without noise, and the USGS maximum surface height raster, which shows every point that is not withheld.</source>
      <translation>El punto más alto de cada celda: un MDS sin ruido, y el ráster USGS de altura máxima, que muestra todo punto no retenido.</translation>
    </message>
    <message>
      <source>The horizontal error to expect from flying height and sensor errors, by the ASPRS formula.</source>
      <translation>El error horizontal esperable según la altura de vuelo y los errores de los sensores, con la fórmula ASPRS.</translation>
    </message>
    <message>
      <source>The horizontal shift of each pair, enlarged.</source>
      <translation>El desplazamiento horizontal de cada par, ampliado.</translation>
    </message>
    <message>
      <source>The layer could not be changed. It may be read-only.</source>
      <translation>No se pudo modificar la capa. Puede ser de solo lectura.</translation>
    </message>
    <message>
      <source>The layer is being edited. Save its edits to keep the change.</source>
      <translation>La capa se está editando. Guárdela para conservar el cambio.</translation>
    </message>
    <message>
      <source>The layer is not in the project. Choose it above to load it.</source>
      <translation>La capa no está en el proyecto. Elíjala arriba para cargarla.</translation>
    </message>
    <message>
      <source>The layers Waterbodies, Rivers, Ocean and Centerline, with Z and M.</source>
      <translation>Las capas Waterbodies, Rivers, Ocean y Centerline, con Z y M.</translation>
    </message>
    <message>
      <source>The limits for submerged points. Confirm the QL figures against your contract.</source>
      <translation>Los límites para los puntos sumergidos. Confirme los valores QL con su contrato.</translation>
    </message>
    <message>
      <source>The mean height difference between each point and the nearest point of every other flight line.</source>
      <translation>La diferencia media de altura entre cada punto y el más cercano de cada una de las demás líneas de vuelo.</translation>
    </message>
    <message>
      <source>The number of points in each class.</source>
      <translation>El número de puntos de cada clase.</translation>
    </message>
    <message>
      <source>The one that placed the points, with roll, pitch and heading. Left out, the points must carry the sensor's pose in extra bytes.</source>
      <translation>La que colocó los puntos, con alabeo, cabeceo y rumbo. Si se omite, los puntos deben llevar la posición y la actitud del sensor en bytes adicionales.</translation>
    </message>
    <message>
      <source>The open and confirmed issues for the vendor, major ones first. Name a .csv for a spreadsheet.</source>
      <translation>Las incidencias abiertas y confirmadas, para el proveedor, con las graves primero. Indique un .csv para una hoja de cálculo.</translation>
    </message>
    <message>
      <source>The path of the QGIS profile is too long. Enable long paths in Windows, or start QGIS with --profiles-path and a short folder.</source>
      <translation>La ruta del perfil de QGIS es demasiado larga. Active las rutas largas en Windows, o inicie QGIS con --profiles-path y una carpeta de ruta corta.</translation>
    </message>
    <message>
      <source>The point clouds in the project</source>
      <translation>Las nubes de puntos del proyecto</translation>
    </message>
    <message>
      <source>The points along a line, with their distance along it, height, class and swath.</source>
      <translation>Los puntos a lo largo de una línea, con su distancia sobre ella, altura, clase y pasada.</translation>
    </message>
    <message>
      <source>The relative accuracy of each line.</source>
      <translation>La exactitud relativa de cada línea.</translation>
    </message>
    <message>
      <source>The results are up to date.</source>
      <translation>Los resultados están al día.</translation>
    </message>
    <message>
      <source>The same seed gives the same survey.</source>
      <translation>La misma semilla da el mismo levantamiento.</translation>
    </message>
    <message>
      <source>The same, interpolated across the voids.</source>
      <translation>El mismo, interpolado a través de los vacíos.</translation>
    </message>
    <message>
      <source>The scores and the report do not follow the marks yet.</source>
      <translation>Las notas y el informe aún no recogen las marcas.</translation>
    </message>
    <message>
      <source>The self-test failed. The report is {0}.</source>
      <translation>La autoprueba falló. El informe es {0}.</translation>
    </message>
    <message>
      <source>The self-test passed. The report is {0}.</source>
      <translation>La autoprueba se superó. El informe es {0}.</translation>
    </message>
    <message>
      <source>The share of pulses with a column return.</source>
      <translation>La proporción de pulsos con un retorno de columna.</translation>
    </message>
    <message>
      <source>The side of the square survey.</source>
      <translation>El lado del levantamiento cuadrado.</translation>
    </message>
    <message>
      <source>The step of the table.</source>
      <translation>El paso de la tabla.</translation>
    </message>
    <message>
      <source>The system's; needs 16 bytes for each point</source>
      <translation>La del sistema; necesita 16 bytes por punto</translation>
    </message>
    <message>
      <source>The tiles are in its 'tiles' folder.</source>
      <translation>Las teselas están en su carpeta 'tiles'.</translation>
    </message>
    <message>
      <source>The title of the report.</source>
      <translation>El título del informe.</translation>
    </message>
    <message>
      <source>The trajectory's heights minus those of the points' datum. Empty finds it from the pulses.</source>
      <translation>Las alturas de la trayectoria menos las del datum de los puntos. Vacío, se deduce de los pulsos.</translation>
    </message>
    <message>
      <source>The water that was being outlined was not added.</source>
      <translation>No se añadió el agua cuyo contorno se estaba trazando.</translation>
    </message>
    <message>
      <source>They need Windows with an x86-64 Python, macOS 12 or later, or x86-64 or ARM64 Linux with glibc 2.28 or later. Elsewhere, name a Python that already has them in the Topobathy Tools options.</source>
      <translation>Necesitan Windows con un Python x86-64, macOS 12 o posterior, o Linux x86-64 o ARM64 con glibc 2.28 o posterior. En otro sistema, indique en las opciones de Topobathy Tools un Python que ya los tenga.</translation>
    </message>
    <message>
      <source>This folder has no water layer. Run the survey again to get one.</source>
      <translation>Esta carpeta no tiene capa de agua. Procese de nuevo el levantamiento para obtenerla.</translation>
    </message>
    <message>
      <source>This survey takes its edits from {0}. Add yours there.</source>
      <translation>Este levantamiento toma sus cambios de {0}. Añada allí los suyos.</translation>
    </message>
    <message>
      <source>Three rising values that part green, yellow, orange and red. Empty follows the quality level: 0.08, 0.16, 0.24 at QL1 and QL2.</source>
      <translation>Tres valores crecientes que separan verde, amarillo, naranja y rojo. En blanco: según el nivel de calidad, 0.08, 0.16, 0.24 en QL1 y QL2.</translation>
    </message>
    <message>
      <source>Tide (m)</source>
      <translation>Marea (m)</translation>
    </message>
    <message>
      <source>Tile and swath footprints</source>
      <translation>Huellas de teselas y pasadas</translation>
    </message>
    <message>
      <source>Tile index</source>
      <translation>Índice de teselas</translation>
    </message>
    <message>
      <source>Tiles</source>
      <translation>Teselas</translation>
    </message>
    <message>
      <source>Tiles that the DEM falls short of</source>
      <translation>Teselas que el MDT no cubre del todo</translation>
    </message>
    <message>
      <source>Topobathy</source>
      <translation>Topobatimétrico</translation>
    </message>
    <message>
      <source>Topobathy DEM</source>
      <translation>MDT topobatimétrico</translation>
    </message>
    <message>
      <source>Topobathy DEM difference</source>
      <translation>Diferencia del MDT topobatimétrico</translation>
    </message>
    <message>
      <source>Topobathy DEM, clipped</source>
      <translation>MDT topobatimétrico, recortado</translation>
    </message>
    <message>
      <source>Topobathy DEM, unclipped</source>
      <translation>MDT topobatimétrico, sin recortar</translation>
    </message>
    <message>
      <source>Trajectory</source>
      <translation>Trayectoria</translation>
    </message>
    <message>
      <source>Triangulates bottom points with shore ground and splits the water into mapped areas and voids.</source>
      <translation>Triangula los puntos de fondo con el suelo de la orilla y divide el agua en áreas cartografiadas y vacíos.</translation>
    </message>
    <message>
      <source>Try again</source>
      <translation>Reintentar</translation>
    </message>
    <message>
      <source>Turbidity</source>
      <translation>Turbidez</translation>
    </message>
    <message>
      <source>Type</source>
      <translation>Tipo</translation>
    </message>
    <message>
      <source>US survey feet</source>
      <translation>Pies topográficos de EE. UU.</translation>
    </message>
    <message>
      <source>USGS GeoPackage</source>
      <translation>GeoPackage USGS</translation>
    </message>
    <message>
      <source>USGS rules for formats</source>
      <translation>Reglas de formato del USGS</translation>
    </message>
    <message>
      <source>Unclassified</source>
      <translation>Sin clasificar</translation>
    </message>
    <message>
      <source>Unclassified and unrefracted, with waves and two tides.</source>
      <translation>Sin clasificar ni corregir de refracción, con olas y dos mareas.</translation>
    </message>
    <message>
      <source>Unclipped topobathy DEM</source>
      <translation>MDE topobatimétrico sin recortar</translation>
    </message>
    <message>
      <source>Undo</source>
      <translation>Deshacer</translation>
    </message>
    <message>
      <source>Unit</source>
      <translation>Unidad</translation>
    </message>
    <message>
      <source>Unit of check point heights</source>
      <translation>Unidad de las alturas de los puntos de comprobación</translation>
    </message>
    <message>
      <source>Unit of heights</source>
      <translation>Unidad de las alturas</translation>
    </message>
    <message>
      <source>Unit or datum mix-ups</source>
      <translation>Confusiones de unidad o de datum</translation>
    </message>
    <message>
      <source>Units</source>
      <translation>Unidades</translation>
    </message>
    <message>
      <source>Unreadable files</source>
      <translation>Archivos ilegibles</translation>
    </message>
    <message>
      <source>Update</source>
      <translation>Actualizar</translation>
    </message>
    <message>
      <source>Update a survey</source>
      <translation>Actualizar un levantamiento</translation>
    </message>
    <message>
      <source>Update at once</source>
      <translation>Actualizar al momento</translation>
    </message>
    <message>
      <source>Updating…</source>
      <translation>Actualizando…</translation>
    </message>
    <message>
      <source>Utilities</source>
      <translation>Utilidades</translation>
    </message>
    <message>
      <source>VVA 95th percentile (m)</source>
      <translation>Percentil 95 de VVA (m)</translation>
    </message>
    <message>
      <source>VVA 95th percentile, DEM</source>
      <translation>Percentil 95 de VVA, MDT</translation>
    </message>
    <message>
      <source>VVA 95th percentile, cloud</source>
      <translation>Percentil 95 de VVA, nube</translation>
    </message>
    <message>
      <source>VVA RMSE, DEM</source>
      <translation>RMSE de VVA, MDT</translation>
    </message>
    <message>
      <source>VVA RMSE, cloud</source>
      <translation>RMSE de VVA, nube</translation>
    </message>
    <message>
      <source>VVA points</source>
      <translation>Puntos VVA</translation>
    </message>
    <message>
      <source>Value</source>
      <translation>Valor</translation>
    </message>
    <message>
      <source>Vector format</source>
      <translation>Formato de los vectores</translation>
    </message>
    <message>
      <source>Vendor's delivery</source>
      <translation>Entrega de un proveedor</translation>
    </message>
    <message>
      <source>Verdict</source>
      <translation>Veredicto</translation>
    </message>
    <message>
      <source>Vertical RMSE of the check survey (m)</source>
      <translation>RMSE vertical del levantamiento de comprobación (m)</translation>
    </message>
    <message>
      <source>Vertical limit (m)</source>
      <translation>Límite vertical (m)</translation>
    </message>
    <message>
      <source>Void mask</source>
      <translation>Máscara de vacíos</translation>
    </message>
    <message>
      <source>Voids filled in the clipped DEM</source>
      <translation>Vacíos rellenados en el MDT recortado</translation>
    </message>
    <message>
      <source>Voids on land</source>
      <translation>Vacíos en tierra</translation>
    </message>
    <message>
      <source>Water</source>
      <translation>Agua</translation>
    </message>
    <message>
      <source>Water and bottom classes</source>
      <translation>Clases de agua y fondo</translation>
    </message>
    <message>
      <source>Water depth</source>
      <translation>Profundidad del agua</translation>
    </message>
    <message>
      <source>Water level</source>
      <translation>Nivel del agua</translation>
    </message>
    <message>
      <source>Water level (data units)</source>
      <translation>Nivel del agua (unidades de los datos)</translation>
    </message>
    <message>
      <source>Water mapped (%)</source>
      <translation>Agua cartografiada (%)</translation>
    </message>
    <message>
      <source>Water polygons</source>
      <translation>Polígonos de agua</translation>
    </message>
    <message>
      <source>Water surface</source>
      <translation>Superficie del agua</translation>
    </message>
    <message>
      <source>Water surface minus bottom, with the mapped share of each depth band.</source>
      <translation>Superficie del agua menos el fondo, con la parte cartografiada de cada intervalo de profundidad.</translation>
    </message>
    <message>
      <source>Water surface model</source>
      <translation>Modelo de superficie del agua</translation>
    </message>
    <message>
      <source>Water surface raster</source>
      <translation>Ráster de superficie del agua</translation>
    </message>
    <message>
      <source>Water temperature (°C)</source>
      <translation>Temperatura del agua (°C)</translation>
    </message>
    <message>
      <source>Water that is not flattened to its breakline</source>
      <translation>Agua no aplanada a su línea de ruptura</translation>
    </message>
    <message>
      <source>Water that misfits its level</source>
      <translation>Agua que no se ajusta a su nivel</translation>
    </message>
    <message>
      <source>Water type field</source>
      <translation>Campo del tipo de agua</translation>
    </message>
    <message>
      <source>Water under a triangle with a longer edge is void.</source>
      <translation>El agua bajo un triángulo con una arista más larga es un vacío.</translation>
    </message>
    <message>
      <source>Wave height (m)</source>
      <translation>Altura de las olas (m)</translation>
    </message>
    <message>
      <source>What a departure counts as, where it changes no height or position.</source>
      <translation>Lo que supone un incumplimiento que no cambia ninguna altura ni posición.</translation>
    </message>
    <message>
      <source>What may be water but was not taken, with its confidence and the reason.</source>
      <translation>Lo que puede ser agua pero no se tomó como tal, con su confianza y el motivo.</translation>
    </message>
    <message>
      <source>What the class numbers mean. Classes of unknown meaning are reported and treated as unclassified.</source>
      <translation>El significado de los números de clase. Las clases desconocidas se notifican y se tratan como sin clasificar.</translation>
    </message>
    <message>
      <source>What was taken for what</source>
      <translation>Partes reconocidas</translation>
    </message>
    <message>
      <source>What was tried, and on what system.</source>
      <translation>Lo que se probó, y en qué sistema.</translation>
    </message>
    <message>
      <source>Where names do not tell: an order such as PNEZD, or 'x=East; y=North; z=Height; id=Name; type=Use; cover=Land'.</source>
      <translation>Si los nombres no bastan: un orden como PNEZD, o 'x=East; y=North; z=Height; id=Name; type=Use; cover=Land'.</translation>
    </message>
    <message>
      <source>Where swaths saw different water levels, keeps the lower and moves the water points of the others to class 22.</source>
      <translation>Donde las pasadas vieron niveles de agua distintos, conserva el más bajo y pasa los puntos de agua de las demás a la clase 22.</translation>
    </message>
    <message>
      <source>Who made the data, for the FGDC metadata.</source>
      <translation>Quién produjo los datos, para los metadatos FGDC.</translation>
    </message>
    <message>
      <source>Whole survey</source>
      <translation>Levantamiento completo</translation>
    </message>
    <message>
      <source>Widest building (m)</source>
      <translation>Edificio más ancho (m)</translation>
    </message>
    <message>
      <source>Width (m)</source>
      <translation>Anchura (m)</translation>
    </message>
    <message>
      <source>With file, points and empty.</source>
      <translation>Con file, points y empty.</translation>
    </message>
    <message>
      <source>With id, group, dz_cloud, dz_dem and status.</source>
      <translation>Con id, group, dz_cloud, dz_dem y status.</translation>
    </message>
    <message>
      <source>With planted faults</source>
      <translation>Con defectos introducidos</translation>
    </message>
    <message>
      <source>With swath, points, start and end (GPS time).</source>
      <translation>Con swath, points, start y end (tiempo GPS).</translation>
    </message>
    <message>
      <source>With swath_a, swath_b, mean_dz, rmsdz and cells.</source>
      <translation>Con swath_a, swath_b, mean_dz, rmsdz y cells.</translation>
    </message>
    <message>
      <source>With tiles, each line is one swath and its height is above the ground. Without, the lines are the straight stretches.</source>
      <translation>Con teselas, cada línea es una pasada y su altura es sobre el suelo. Sin ellas, las líneas son los tramos rectos.</translation>
    </message>
    <message>
      <source>Worker processes</source>
      <translation>Procesos de cálculo</translation>
    </message>
    <message>
      <source>Workflows</source>
      <translation>Flujos de trabajo</translation>
    </message>
    <message>
      <source>Write tiles or clip swath edges…</source>
      <translation>Escribir teselas o recortar pasadas…</translation>
    </message>
    <message>
      <source>Write tiles with ignored ground</source>
      <translation>Escribir las teselas con el suelo ignorado</translation>
    </message>
    <message>
      <source>Write world files</source>
      <translation>Escribir archivos de georreferenciación</translation>
    </message>
    <message>
      <source>Writes a folder of tiles with a VRT beside each raster. Must be a whole number of cells.</source>
      <translation>Escribe una carpeta de teselas y un VRT junto a cada ráster. Debe ser un número entero de celdas.</translation>
    </message>
    <message>
      <source>Writing rasters</source>
      <translation>Escribiendo los rásteres</translation>
    </message>
    <message>
      <source>Writing the report</source>
      <translation>Escribiendo el informe</translation>
    </message>
    <message>
      <source>Writing tiles</source>
      <translation>Escribiendo las teselas</translation>
    </message>
    <message>
      <source>Written when green points are told apart.</source>
      <translation>Se escribe cuando se distinguen los puntos verdes.</translation>
    </message>
    <message>
      <source>X (data units)</source>
      <translation>X (unidades de los datos)</translation>
    </message>
    <message>
      <source>Y (data units)</source>
      <translation>Y (unidades de los datos)</translation>
    </message>
    <message>
      <source>Your reason</source>
      <translation>Su motivo</translation>
    </message>
    <message>
      <source>Your saved edits are not in the results yet.</source>
      <translation>Sus ediciones guardadas aún no están en los resultados.</translation>
    </message>
    <message>
      <source>accepted</source>
      <translation>aceptada</translation>
    </message>
    <message>
      <source>accepted as a fault</source>
      <translation>fallo confirmado</translation>
    </message>
    <message>
      <source>bottom</source>
      <translation>fondo</translation>
    </message>
    <message>
      <source>boundary</source>
      <translation>agua limítrofe</translation>
    </message>
    <message>
      <source>bridge deck</source>
      <translation>tablero de puente</translation>
    </message>
    <message>
      <source>bridge line</source>
      <translation>línea de puente</translation>
    </message>
    <message>
      <source>building</source>
      <translation>edificio</translation>
    </message>
    <message>
      <source>cells</source>
      <translation>celdas</translation>
    </message>
    <message>
      <source>centreline</source>
      <translation>eje</translation>
    </message>
    <message>
      <source>decks</source>
      <translation>tableros</translation>
    </message>
    <message>
      <source>empty</source>
      <translation>vacía</translation>
    </message>
    <message>
      <source>excused</source>
      <translation>justificada</translation>
    </message>
    <message>
      <source>excused: {0}</source>
      <translation>justificadas: {0}</translation>
    </message>
    <message>
      <source>fail</source>
      <translation>no cumple</translation>
    </message>
    <message>
      <source>failed tests: {0}</source>
      <translation>pruebas fallidas: {0}</translation>
    </message>
    <message>
      <source>files</source>
      <translation>archivos</translation>
    </message>
    <message>
      <source>flight line</source>
      <translation>línea de vuelo</translation>
    </message>
    <message>
      <source>ground</source>
      <translation>suelo</translation>
    </message>
    <message>
      <source>high noise</source>
      <translation>ruido alto</translation>
    </message>
    <message>
      <source>hillshade</source>
      <translation>sombreado</translation>
    </message>
    <message>
      <source>key tests not made: {0}</source>
      <translation>pruebas clave sin hacer: {0}</translation>
    </message>
    <message>
      <source>lake</source>
      <translation>lago</translation>
    </message>
    <message>
      <source>low noise</source>
      <translation>ruido bajo</translation>
    </message>
    <message>
      <source>m of edge</source>
      <translation>m de orilla</translation>
    </message>
    <message>
      <source>macOS lets {0} load only modules that carry its own signature.</source>
      <translation>macOS solo deja que {0} cargue módulos con su propia firma.</translation>
    </message>
    <message>
      <source>major</source>
      <translation>grave</translation>
    </message>
    <message>
      <source>major issues: {0}</source>
      <translation>incidencias graves: {0}</translation>
    </message>
    <message>
      <source>mapped</source>
      <translation>cartografiado</translation>
    </message>
    <message>
      <source>minor</source>
      <translation>leve</translation>
    </message>
    <message>
      <source>minor issues: {0}</source>
      <translation>incidencias leves: {0}</translation>
    </message>
    <message>
      <source>m²</source>
      <translation>m²</translation>
    </message>
    <message>
      <source>no</source>
      <translation>no</translation>
    </message>
    <message>
      <source>no record of the evidence</source>
      <translation>sin registro de la evidencia</translation>
    </message>
    <message>
      <source>not flattened</source>
      <translation>sin aplanar</translation>
    </message>
    <message>
      <source>not tested</source>
      <translation>sin probar</translation>
    </message>
    <message>
      <source>not water</source>
      <translation>no es agua</translation>
    </message>
    <message>
      <source>open</source>
      <translation>abierta</translation>
    </message>
    <message>
      <source>open, major</source>
      <translation>abierta, mayor</translation>
    </message>
    <message>
      <source>open, minor</source>
      <translation>abierta, menor</translation>
    </message>
    <message>
      <source>or a text or Excel file</source>
      <translation>o un archivo de texto o Excel</translation>
    </message>
    <message>
      <source>over the limit</source>
      <translation>por encima del límite</translation>
    </message>
    <message>
      <source>over the size rules</source>
      <translation>por encima de las reglas de tamaño</translation>
    </message>
    <message>
      <source>parts</source>
      <translation>partes</translation>
    </message>
    <message>
      <source>pass</source>
      <translation>cumple</translation>
    </message>
    <message>
      <source>patches</source>
      <translation>parcelas</translation>
    </message>
    <message>
      <source>pip cannot use a SOCKS proxy. Use an HTTP proxy or an offline wheel folder.</source>
      <translation>pip no puede usar un proxy SOCKS. Use un proxy HTTP o una carpeta de wheels sin conexión.</translation>
    </message>
    <message>
      <source>points</source>
      <translation>puntos</translation>
    </message>
    <message>
      <source>rejected</source>
      <translation>rechazada</translation>
    </message>
    <message>
      <source>rejected as a false alarm</source>
      <translation>falsa alarma</translation>
    </message>
    <message>
      <source>reported</source>
      <translation>informativo</translation>
    </message>
    <message>
      <source>review</source>
      <translation>revisar</translation>
    </message>
    <message>
      <source>river</source>
      <translation>río</translation>
    </message>
    <message>
      <source>samples</source>
      <translation>muestras</translation>
    </message>
    <message>
      <source>settings</source>
      <translation>parámetros</translation>
    </message>
    <message>
      <source>steps</source>
      <translation>saltos</translation>
    </message>
    <message>
      <source>submerged object</source>
      <translation>objeto sumergido</translation>
    </message>
    <message>
      <source>swaths</source>
      <translation>pasadas</translation>
    </message>
    <message>
      <source>tests for review: {0}</source>
      <translation>pruebas por revisar: {0}</translation>
    </message>
    <message>
      <source>tidal</source>
      <translation>mareal</translation>
    </message>
    <message>
      <source>ties</source>
      <translation>enlaces</translation>
    </message>
    <message>
      <source>tile</source>
      <translation>tesela</translation>
    </message>
    <message>
      <source>type from the data</source>
      <translation>tipo según los datos</translation>
    </message>
    <message>
      <source>unclassified</source>
      <translation>sin clasificar</translation>
    </message>
    <message>
      <source>under the size rules</source>
      <translation>por debajo de las reglas de tamaño</translation>
    </message>
    <message>
      <source>void</source>
      <translation>vacío</translation>
    </message>
    <message>
      <source>water</source>
      <translation>agua</translation>
    </message>
    <message>
      <source>water bodies</source>
      <translation>masas de agua</translation>
    </message>
    <message>
      <source>water column</source>
      <translation>columna de agua</translation>
    </message>
    <message>
      <source>water surface</source>
      <translation>superficie del agua</translation>
    </message>
    <message>
      <source>within the limit</source>
      <translation>dentro del límite</translation>
    </message>
    <message>
      <source>yes</source>
      <translation>sí</translation>
    </message>
    <message>
      <source>{0} could not be handed to the engine: {1}</source>
      <translation>No se pudo pasar {0} al motor: {1}</translation>
    </message>
    <message>
      <source>{0} does not load compiled packages.</source>
      <translation>{0} no carga paquetes compilados.</translation>
    </message>
    <message>
      <source>{0} does not run as Python. Name a Python 3.11 or later in the Topobathy Tools options.</source>
      <translation>{0} no se ejecuta como Python. Indique un Python 3.11 o posterior en las opciones de Topobathy Tools.</translation>
    </message>
    <message>
      <source>{0} file(s), {1} points</source>
      <translation>{0} archivo(s), {1} puntos</translation>
    </message>
    <message>
      <source>{0} has unsaved edits, and this run would replace its file. Save or discard them first.</source>
      <translation>{0} tiene ediciones sin guardar, y esta ejecución reemplazaría su archivo. Guárdelas o descártelas primero.</translation>
    </message>
    <message>
      <source>{0} holds no wheel files. Choose the folder that 'pip download' filled.</source>
      <translation>{0} no contiene archivos wheel. Elija la carpeta que llenó 'pip download'.</translation>
    </message>
    <message>
      <source>{0} is missing. Run the tool again.</source>
      <translation>Falta {0}. Ejecute de nuevo la herramienta.</translation>
    </message>
    <message>
      <source>{0} is not a raster file. Save it as a GeoTIFF first.</source>
      <translation>{0} no es un archivo ráster. Guárdelo antes como GeoTIFF.</translation>
    </message>
    <message>
      <source>{0} of {1}</source>
      <translation>{0} de {1}</translation>
    </message>
    <message>
      <source>{0} of {1}, least certain first</source>
      <translation>{0} de {1}, las menos seguras primero</translation>
    </message>
    <message>
      <source>{0} of {1}; {2} open</source>
      <translation>{0} de {1}; {2} abierta(s)</translation>
    </message>
    <message>
      <source>{0} points; heights in {1}</source>
      <translation>{0} puntos; alturas en {1}</translation>
    </message>
    <message>
      <source>{0}, confidence {1}</source>
      <translation>{0}, confianza {1}</translation>
    </message>
    <message>
      <source>{0}, confidence {1}, over the size rules</source>
      <translation>{0}, confianza {1}, por encima de las reglas de tamaño</translation>
    </message>
  </context>
</TS>