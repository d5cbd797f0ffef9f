<?xml version='1.0' encoding='utf-8'?>
<TS version="2.1" language="fr">
  <context>
    <name>Topobathy</name>
    <message>
      <source>0 for fresh water, about 35 for the sea.</source>
      <translation>0 pour l'eau douce, environ 35 pour la mer.</translation>
    </message>
    <message>
      <source>1 m or 3 ft</source>
      <translation>1 m ou 3 ft</translation>
    </message>
    <message>
      <source>16 bit</source>
      <translation>16 bits</translation>
    </message>
    <message>
      <source>2D polygons with type, flatten, confidence and evidence.</source>
      <translation>Polygones 2D avec type, flatten, confidence et evidence.</translation>
    </message>
    <message>
      <source>3D polygons with type, z_min, z_max and fit_rmse.</source>
      <translation>Polygones 3D avec type, z_min, z_max et fit_rmse.</translation>
    </message>
    <message>
      <source>3D river centrelines, pointing downstream.</source>
      <translation>Axes 3D des rivières, orientés vers l'aval.</translation>
    </message>
    <message>
      <source>3D water polygons. Left out, they are derived from the points.</source>
      <translation>Polygones d'eau 3D. À défaut, ils sont déduits des points.</translation>
    </message>
    <message>
      <source>8 bit</source>
      <translation>8 bits</translation>
    </message>
    <message>
      <source>A TIN of ground and bottom, sampled at cell centres, with NoData in every bathymetric void.</source>
      <translation>Un TIN du sol et du fond, échantillonné au centre des cellules, avec NoData dans chaque lacune bathymétrique.</translation>
    </message>
    <message>
      <source>A WKT line string in the data's CRS.</source>
      <translation>Une polyligne WKT dans le SCR des données.</translation>
    </message>
    <message>
      <source>A bare-earth DEM.</source>
      <translation>Un MNT du sol nu.</translation>
    </message>
    <message>
      <source>A constrained TIN of ground and breaklines, sampled at cell centres. Water takes its surface from the breaklines, islands stay and bridge decks go.</source>
      <translation>Un TIN contraint du sol et des lignes de rupture, échantillonné au centre des cellules. L'eau prend la surface des lignes de rupture, les îles restent et les tabliers de pont disparaissent.</translation>
    </message>
    <message>
      <source>A folder of LAS or LAZ files</source>
      <translation>Un dossier de fichiers LAS ou LAZ</translation>
    </message>
    <message>
      <source>A folder that 'survey' or 'review' wrote.</source>
      <translation>Un dossier écrit par 'survey' ou 'review'.</translation>
    </message>
    <message>
      <source>A folder that 'survey' wrote.</source>
      <translation>Un dossier écrit par 'survey'.</translation>
    </message>
    <message>
      <source>A highest-hit surface of the same area.</source>
      <translation>Une surface des points les plus hauts de la même zone.</translation>
    </message>
    <message>
      <source>A land point under a longer edge is in a void. Empty means 10 m, or more for sparse data.</source>
      <translation>Un point terrestre sous une arête plus longue est dans une lacune. Vide : 10 m, ou plus pour des données peu denses.</translation>
    </message>
    <message>
      <source>A level surface, in place of the model.</source>
      <translation>Une surface horizontale, à la place du modèle.</translation>
    </message>
    <message>
      <source>A major issue rejects the delivery.</source>
      <translation>Une anomalie majeure fait rejeter la livraison.</translation>
    </message>
    <message>
      <source>A pulse travels at the group index. Some software and papers use the phase index for both angle and range, which puts the bottom 1.6% deeper.</source>
      <translation>Une impulsion se propage selon l'indice de groupe. Certains logiciels et articles utilisent l'indice de phase pour l'angle et la distance, ce qui place le fond 1,6 % plus bas.</translation>
    </message>
    <message>
      <source>A quick look at the files: count, CRS, units, and the classes in a sample of the points.</source>
      <translation>Un aperçu des fichiers : nombre, SCR, unités et classes d'un échantillon de points.</translation>
    </message>
    <message>
      <source>A random one is for trying the water tools. It has no check points, trajectory or raw returns.</source>
      <translation>Un paysage aléatoire sert à essayer les outils de l'eau. Il n'a ni points de contrôle, ni trajectoire, ni retours bruts.</translation>
    </message>
    <message>
      <source>A reason to reject</source>
      <translation>Un motif de rejet</translation>
    </message>
    <message>
      <source>A remark</source>
      <translation>Une remarque</translation>
    </message>
    <message>
      <source>A roof wider than this passes for ground.</source>
      <translation>Un toit plus large passe pour du sol.</translation>
    </message>
    <message>
      <source>A self-contained HTML page.</source>
      <translation>Une page HTML autonome.</translation>
    </message>
    <message>
      <source>A text file with what the report cannot learn from the data: the parties, sensors, monuments, tides and Secchi readings.</source>
      <translation>Un fichier texte avec ce que le rapport ne peut pas tirer des données : les parties, les capteurs, les repères géodésiques, les marées et les mesures de Secchi.</translation>
    </message>
    <message>
      <source>A tile index with empty tiles marked, the extent and dates of each swath, and the areas with no returns.</source>
      <translation>Un index des dalles signalant les dalles vides, l'emprise et les dates de chaque bande, et les zones sans retour.</translation>
    </message>
    <message>
      <source>ASPRS edition</source>
      <translation>Édition ASPRS</translation>
    </message>
    <message>
      <source>ASPRS topobathy (bottom 40)</source>
      <translation>ASPRS topobathy (fond 40)</translation>
    </message>
    <message>
      <source>Above ground, for the horizontal accuracy.</source>
      <translation>Au-dessus du sol, pour l'exactitude horizontale.</translation>
    </message>
    <message>
      <source>Absolute vertical accuracy</source>
      <translation>Exactitude verticale absolue</translation>
    </message>
    <message>
      <source>Accept</source>
      <translation>Accepter</translation>
    </message>
    <message>
      <source>Accept with remarks</source>
      <translation>Accepter avec réserves</translation>
    </message>
    <message>
      <source>Accuracy of the check survey</source>
      <translation>Exactitude du levé de contrôle</translation>
    </message>
    <message>
      <source>Accuracy statistics</source>
      <translation>Statistiques d'exactitude</translation>
    </message>
    <message>
      <source>Across a straight line.</source>
      <translation>De part et d'autre d'une ligne droite.</translation>
    </message>
    <message>
      <source>Add a body of water</source>
      <translation>Ajouter un plan d'eau</translation>
    </message>
    <message>
      <source>Add an item on the map</source>
      <translation>Ajouter un élément sur la carte</translation>
    </message>
    <message>
      <source>Add by click</source>
      <translation>Ajouter d'un clic</translation>
    </message>
    <message>
      <source>Added.</source>
      <translation>Ajouté.</translation>
    </message>
    <message>
      <source>Address of a Dask scheduler. Its workers need this package, the tiles and the scratch folder.</source>
      <translation>Adresse d'un ordonnanceur Dask. Ses processus ont besoin de ce paquet, des dalles et du dossier de travail.</translation>
    </message>
    <message>
      <source>Adds a world file to each raster.</source>
      <translation>Ajoute un fichier de calage à chaque raster.</translation>
    </message>
    <message>
      <source>Adds this area to the water, with its shore drawn from the points.</source>
      <translation>Ajoute cette zone à l'eau, avec sa rive tracée d'après les points.</translation>
    </message>
    <message>
      <source>Against the cells round it.</source>
      <translation>Par rapport aux cellules voisines.</translation>
    </message>
    <message>
      <source>Align swaths</source>
      <translation>Aligner les bandes</translation>
    </message>
    <message>
      <source>All returns per m²</source>
      <translation>Tous les retours par m²</translation>
    </message>
    <message>
      <source>Also a file geodatabase</source>
      <translation>Aussi une géodatabase fichier</translation>
    </message>
    <message>
      <source>Also cut into tiles of (data units)</source>
      <translation>Découper aussi en dalles de (unités des données)</translation>
    </message>
    <message>
      <source>Also shapefiles</source>
      <translation>Aussi des shapefiles</translation>
    </message>
    <message>
      <source>An earlier review in it is replaced, and its marks are kept.</source>
      <translation>Un contrôle antérieur y est remplacé, et ses marques sont conservées.</translation>
    </message>
    <message>
      <source>An error for 'calibrate' to find in raw returns. With any, the lines are flown both ways.</source>
      <translation>Une erreur que 'calibrate' doit trouver dans les retours bruts. S'il y en a une, les lignes sont volées dans les deux sens.</translation>
    </message>
    <message>
      <source>An issue layer of the places where the banks disagree with the fitted river profile, or the returns from the water with its level.</source>
      <translation>Une couche d'anomalies là où les berges contredisent le profil ajusté de la rivière, ou les retours de l'eau son niveau.</translation>
    </message>
    <message>
      <source>Another program has the engine's files open. Let its jobs end, in every QGIS, and try again.</source>
      <translation>Un autre programme a ouvert les fichiers du moteur. Laissez ses tâches se terminer, dans chaque QGIS, puis réessayez.</translation>
    </message>
    <message>
      <source>Any class</source>
      <translation>Toute classe</translation>
    </message>
    <message>
      <source>Any swath</source>
      <translation>Toute bande</translation>
    </message>
    <message>
      <source>Apply the corrections</source>
      <translation>Appliquer les corrections</translation>
    </message>
    <message>
      <source>Apply the marks</source>
      <translation>Appliquer les marques</translation>
    </message>
    <message>
      <source>Apply the offsets</source>
      <translation>Appliquer les décalages</translation>
    </message>
    <message>
      <source>Area used for first returns (m²)</source>
      <translation>Surface utilisée pour les premiers retours (m²)</translation>
    </message>
    <message>
      <source>Areas with no first return; water is marked as excused.</source>
      <translation>Zones sans premier retour ; l'eau est marquée comme admise.</translation>
    </message>
    <message>
      <source>As for 'reclassify'. Left out, it is the layer that the last run used.</source>
      <translation>Comme pour 'reclassify'. À défaut, c'est la couche de la dernière exécution.</translation>
    </message>
    <message>
      <source>As the data</source>
      <translation>Comme les données</translation>
    </message>
    <message>
      <source>At most 50,000 points, evenly thinned.</source>
      <translation>Au plus 50 000 points, éclaircis régulièrement.</translation>
    </message>
    <message>
      <source>At twice the cell size.</source>
      <translation>Au double de la taille de cellule.</translation>
    </message>
    <message>
      <source>Attitude error, for the horizontal accuracy.</source>
      <translation>Erreur d'attitude, pour l'exactitude horizontale.</translation>
    </message>
    <message>
      <source>Automatic (bottom 40, or 26 beside 25 or 27)</source>
      <translation>Automatique (fond 40, ou 26 avec 25 ou 27)</translation>
    </message>
    <message>
      <source>Averaging intensity</source>
      <translation>Moyenne de l'intensité</translation>
    </message>
    <message>
      <source>BVA RMSEz (m)</source>
      <translation>EMQz BVA (m)</translation>
    </message>
    <message>
      <source>BVA at 95%, DEM</source>
      <translation>BVA à 95 %, MNT</translation>
    </message>
    <message>
      <source>BVA at 95%, cloud</source>
      <translation>BVA à 95 %, nuage</translation>
    </message>
    <message>
      <source>Bank conflicts</source>
      <translation>Conflits de berge</translation>
    </message>
    <message>
      <source>Bare-earth DEM</source>
      <translation>MNT du sol nu</translation>
    </message>
    <message>
      <source>Basemap</source>
      <translation>Fond de carte</translation>
    </message>
    <message>
      <source>Bathymetric coverage</source>
      <translation>Couverture bathymétrique</translation>
    </message>
    <message>
      <source>Bathymetric level</source>
      <translation>Niveau bathymétrique</translation>
    </message>
    <message>
      <source>Bathymetric voids</source>
      <translation>Lacunes bathymétriques</translation>
    </message>
    <message>
      <source>Bathymetry</source>
      <translation>Bathymétrie</translation>
    </message>
    <message>
      <source>Bends and shortens the path of each bottom, column and unclassified return under the water surface. Points with no trajectory or surface stay unchanged and are counted. A corrected file is refused.</source>
      <translation>Dévie et raccourcit le trajet de chaque retour de fond, de colonne ou non classé sous la surface de l'eau. Les points sans trajectoire ou sans surface restent inchangés et sont comptés. Un fichier déjà corrigé est refusé.</translation>
    </message>
    <message>
      <source>Beside the delivery</source>
      <translation>À côté de la livraison</translation>
    </message>
    <message>
      <source>Beside the tiles</source>
      <translation>À côté des dalles</translation>
    </message>
    <message>
      <source>Between opposite banks of a river.</source>
      <translation>Entre les berges opposées d'une rivière.</translation>
    </message>
    <message>
      <source>Bit depth</source>
      <translation>Profondeur de codage</translation>
    </message>
    <message>
      <source>Blunders</source>
      <translation>Erreurs grossières</translation>
    </message>
    <message>
      <source>Boresight heading (degrees)</source>
      <translation>Cap de montage (degrés)</translation>
    </message>
    <message>
      <source>Boresight pitch (degrees)</source>
      <translation>Tangage de montage (degrés)</translation>
    </message>
    <message>
      <source>Boresight roll (degrees)</source>
      <translation>Roulis de montage (degrés)</translation>
    </message>
    <message>
      <source>Bottom density where mapped</source>
      <translation>Densité du fond en zone levée</translation>
    </message>
    <message>
      <source>Bottom mapped</source>
      <translation>Fond levé</translation>
    </message>
    <message>
      <source>Bottom points</source>
      <translation>Points de fond</translation>
    </message>
    <message>
      <source>Bottom points per m² of mapped area</source>
      <translation>Points de fond par m² de zone levée</translation>
    </message>
    <message>
      <source>Boundary</source>
      <translation>Emprise</translation>
    </message>
    <message>
      <source>Breakline faults</source>
      <translation>Défauts des lignes de rupture</translation>
    </message>
    <message>
      <source>Breaklines</source>
      <translation>Lignes de rupture</translation>
    </message>
    <message>
      <source>Bridge decks</source>
      <translation>Tabliers de pont</translation>
    </message>
    <message>
      <source>Bridge lines</source>
      <translation>Lignes de pont</translation>
    </message>
    <message>
      <source>Bridge lines or decks</source>
      <translation>Lignes ou tabliers de pont</translation>
    </message>
    <message>
      <source>Bridges left in the DEMs</source>
      <translation>Ponts laissés dans les MNT</translation>
    </message>
    <message>
      <source>Brings a result folder up to date with its edited water, and with changed or added tiles and check points. Only what a change touches is done again, and the result equals that of a new run.</source>
      <translation>Met à jour un dossier de résultats d'après son eau modifiée et les dalles et points de contrôle modifiés ou ajoutés. Seul ce qu'un changement touche est refait, et le résultat est celui d'une nouvelle exécution.</translation>
    </message>
    <message>
      <source>Buildings and vegetation in the ground class</source>
      <translation>Bâtiments et végétation dans la classe sol</translation>
    </message>
    <message>
      <source>By class</source>
      <translation>Par classe</translation>
    </message>
    <message>
      <source>By group and land cover.</source>
      <translation>Par groupe et occupation du sol.</translation>
    </message>
    <message>
      <source>By swath</source>
      <translation>Par bande</translation>
    </message>
    <message>
      <source>CRS faults</source>
      <translation>Défauts de SCR</translation>
    </message>
    <message>
      <source>CRS of the check point file</source>
      <translation>SCR du fichier de points de contrôle</translation>
    </message>
    <message>
      <source>CRS of the data</source>
      <translation>SCR des données</translation>
    </message>
    <message>
      <source>Calibrate swaths</source>
      <translation>Étalonner les bandes</translation>
    </message>
    <message>
      <source>Cancel</source>
      <translation>Annuler</translation>
    </message>
    <message>
      <source>Cancelled; nothing was written.</source>
      <translation>Annulé ; rien n'a été écrit.</translation>
    </message>
    <message>
      <source>Cell size (data units)</source>
      <translation>Taille de cellule (unités des données)</translation>
    </message>
    <message>
      <source>Cells outside it are NoData. All inside it must have data.</source>
      <translation>Les cellules extérieures sont NoData. Tout l'intérieur doit avoir des données.</translation>
    </message>
    <message>
      <source>Centrelines</source>
      <translation>Axes de rivière</translation>
    </message>
    <message>
      <source>Change a body of water</source>
      <translation>Modifier un plan d'eau</translation>
    </message>
    <message>
      <source>Changed tiles</source>
      <translation>Dalles modifiées</translation>
    </message>
    <message>
      <source>Changes to the scheme, such as 'ground=8,21; bottom=43'. Roles: ground, ignored, water, bottom, column, bridge, building, noise, other.</source>
      <translation>Modifications du schéma, par exemple 'ground=8,21; bottom=43'. Rôles : ground, ignored, water, bottom, column, bridge, building, noise, other.</translation>
    </message>
    <message>
      <source>Check breaklines</source>
      <translation>Vérifier les lignes de rupture</translation>
    </message>
    <message>
      <source>Check delivery files</source>
      <translation>Vérifier les fichiers livrés</translation>
    </message>
    <message>
      <source>Check point columns</source>
      <translation>Colonnes des points de contrôle</translation>
    </message>
    <message>
      <source>Check point file</source>
      <translation>Fichier de points de contrôle</translation>
    </message>
    <message>
      <source>Check points</source>
      <translation>Points de contrôle</translation>
    </message>
    <message>
      <source>Check that you may write to {0}, and that its disk has 1 GB free.</source>
      <translation>Vérifiez que vous pouvez écrire dans {0} et que son disque a 1 Go de libre.</translation>
    </message>
    <message>
      <source>Check the engine</source>
      <translation>Vérifier le moteur</translation>
    </message>
    <message>
      <source>Check the network and proxy and try again, or use an offline wheel folder or another Python.</source>
      <translation>Vérifiez le réseau et le proxy puis réessayez, ou utilisez un dossier de wheels hors ligne ou un autre Python.</translation>
    </message>
    <message>
      <source>Check-point accuracy</source>
      <translation>Exactitude aux points de contrôle</translation>
    </message>
    <message>
      <source>Checked for type, NoData, CRS, cell size, alignment and reach.</source>
      <translation>Type, NoData, SCR, taille de cellule, alignement et étendue sont vérifiés.</translation>
    </message>
    <message>
      <source>Checking breaklines</source>
      <translation>Vérification des lignes de rupture</translation>
    </message>
    <message>
      <source>Checking tiles</source>
      <translation>Vérification des dalles</translation>
    </message>
    <message>
      <source>Checks anyone's breaklines against points or a DEM: uneven lakes, tilted or rising rivers, floating or dug-in edges, steps, bad geometry, missing Z, heights in another unit, flooded islands, and water that should have been flattened.</source>
      <translation>Vérifie des lignes de rupture de toute origine avec des points ou un MNT : lacs non plans, rivières inclinées ou remontantes, bords flottants ou enterrés, marches, géométrie invalide, Z manquant, altitudes dans une autre unité, îles noyées et eau qui aurait dû être aplanie.</translation>
    </message>
    <message>
      <source>Choose another class to change the points to.</source>
      <translation>Choisissez une autre classe à donner aux points.</translation>
    </message>
    <message>
      <source>Class</source>
      <translation>Classe</translation>
    </message>
    <message>
      <source>Class of returns from water</source>
      <translation>Classe des retours sur l'eau</translation>
    </message>
    <message>
      <source>Class overrides</source>
      <translation>Classes redéfinies</translation>
    </message>
    <message>
      <source>Class scheme</source>
      <translation>Schéma de classes</translation>
    </message>
    <message>
      <source>Classes</source>
      <translation>Classes</translation>
    </message>
    <message>
      <source>Classes found</source>
      <translation>Classes trouvées</translation>
    </message>
    <message>
      <source>Classes in a sample: {0}</source>
      <translation>Classes d'un échantillon : {0}</translation>
    </message>
    <message>
      <source>Classify bridge decks</source>
      <translation>Classer les tabliers de pont</translation>
    </message>
    <message>
      <source>Classify ground and noise</source>
      <translation>Classer le sol et le bruit</translation>
    </message>
    <message>
      <source>Classify surface, column and bottom</source>
      <translation>Classer la surface, la colonne et le fond</translation>
    </message>
    <message>
      <source>Classifying returns from water</source>
      <translation>Classification des retours de l'eau</translation>
    </message>
    <message>
      <source>Clean</source>
      <translation>Sans défaut</translation>
    </message>
    <message>
      <source>Click along the line on the map; a right click ends it.</source>
      <translation>Cliquez le long de la ligne sur la carte ; un clic droit la termine.</translation>
    </message>
    <message>
      <source>Click in water on the map, and its outline is found from the points.</source>
      <translation>Cliquez dans l'eau sur la carte : son contour est tiré des points.</translation>
    </message>
    <message>
      <source>Click round the points on the map; a right click ends the outline.</source>
      <translation>Cliquez autour des points sur la carte ; un clic droit ferme le contour.</translation>
    </message>
    <message>
      <source>Clip voids</source>
      <translation>Masquer les lacunes</translation>
    </message>
    <message>
      <source>Closing wide gaps</source>
      <translation>Comblement des grandes lacunes</translation>
    </message>
    <message>
      <source>Cloud Optimized GeoTIFF</source>
      <translation>GeoTIFF optimisé pour le cloud</translation>
    </message>
    <message>
      <source>Colour breaks (m)</source>
      <translation>Seuils de couleur (m)</translation>
    </message>
    <message>
      <source>Column points</source>
      <translation>Points de colonne d'eau</translation>
    </message>
    <message>
      <source>Comment</source>
      <translation>Commentaire</translation>
    </message>
    <message>
      <source>Compares each check point with the exact TIN and with the DEM cell that holds it. Differences are lidar minus survey. Points off the data or in a void are listed with the reason.</source>
      <translation>Compare chaque point de contrôle au TIN exact et à la cellule du MNT qui le contient. Les écarts sont lidar moins levé. Les points hors données ou dans une lacune sont listés avec le motif.</translation>
    </message>
    <message>
      <source>Compares the TINs of overlapping swaths: a difference raster and colour image from last returns, and signed statistics for each pair on smooth land under 10 degrees, whatever its class.</source>
      <translation>Compare les TIN des bandes qui se recouvrent : un raster d'écarts et une image en couleurs issus des derniers retours, et des statistiques signées par paire sur terrain lisse de moins de 10 degrés, quelle que soit sa classe.</translation>
    </message>
    <message>
      <source>Comparing depths between swaths</source>
      <translation>Comparaison des profondeurs entre bandes</translation>
    </message>
    <message>
      <source>Comparing files that overlap</source>
      <translation>Comparaison des fichiers qui se chevauchent</translation>
    </message>
    <message>
      <source>Comparing swaths</source>
      <translation>Comparaison des bandes</translation>
    </message>
    <message>
      <source>Comparing the DEM with its points</source>
      <translation>Comparaison du MNT avec ses points</translation>
    </message>
    <message>
      <source>Comparing the edges of tiles</source>
      <translation>Comparaison des bords des dalles</translation>
    </message>
    <message>
      <source>Comparing water levels</source>
      <translation>Comparaison des niveaux d'eau</translation>
    </message>
    <message>
      <source>Compiling the engine</source>
      <translation>Compilation du moteur</translation>
    </message>
    <message>
      <source>Consistency</source>
      <translation>Cohérence</translation>
    </message>
    <message>
      <source>Contact city</source>
      <translation>Ville du contact</translation>
    </message>
    <message>
      <source>Contact email</source>
      <translation>Courriel du contact</translation>
    </message>
    <message>
      <source>Contact organization</source>
      <translation>Organisme du contact</translation>
    </message>
    <message>
      <source>Contact person</source>
      <translation>Personne à contacter</translation>
    </message>
    <message>
      <source>Contact postal code</source>
      <translation>Code postal du contact</translation>
    </message>
    <message>
      <source>Contact state or province</source>
      <translation>État ou province du contact</translation>
    </message>
    <message>
      <source>Contact street address</source>
      <translation>Adresse du contact</translation>
    </message>
    <message>
      <source>Contact telephone</source>
      <translation>Téléphone du contact</translation>
    </message>
    <message>
      <source>Contract limits</source>
      <translation>Limites du contrat</translation>
    </message>
    <message>
      <source>Control point file</source>
      <translation>Fichier de points d'appui</translation>
    </message>
    <message>
      <source>Control points</source>
      <translation>Points d'appui</translation>
    </message>
    <message>
      <source>Copies all the tiles with these edits, and can clip them by scan angle.</source>
      <translation>Copie toutes les dalles avec ces modifications, et peut les rogner selon l'angle de balayage.</translation>
    </message>
    <message>
      <source>Copies in 'classified_tiles', with the ground beside breaklines in class 20 and that in the water in class 9.</source>
      <translation>Des copies dans 'classified_tiles', avec le sol voisin des lignes de rupture en classe 20 et celui dans l'eau en classe 9.</translation>
    </message>
    <message>
      <source>Copies the tiles, changing the class of the points in polygons, and clipping the edges of the swaths. Points that become class 7 or 18 are withheld. Everything else is unchanged.</source>
      <translation>Copie les dalles en changeant la classe des points situés dans des polygones et en rognant les bords des bandes. Les points passés en classe 7 ou 18 sont marqués comme retenus (withheld). Tout le reste est inchangé.</translation>
    </message>
    <message>
      <source>Copies the tiles, moving ground in water to class 9 and ground beside breaklines to class 20. Everything else is unchanged.</source>
      <translation>Copie les dalles en passant le sol dans l'eau en classe 9 et le sol proche des lignes de rupture en classe 20. Le reste est inchangé.</translation>
    </message>
    <message>
      <source>Correct for refraction</source>
      <translation>Corriger la réfraction</translation>
    </message>
    <message>
      <source>Correcting for refraction</source>
      <translation>Correction de la réfraction</translation>
    </message>
    <message>
      <source>Counting points</source>
      <translation>Comptage des points</translation>
    </message>
    <message>
      <source>Counting pulses</source>
      <translation>Comptage des impulsions</translation>
    </message>
    <message>
      <source>Coverage</source>
      <translation>Couverture</translation>
    </message>
    <message>
      <source>Coverage that the bottom points do not bear out</source>
      <translation>Couverture que les points de fond ne confirment pas</translation>
    </message>
    <message>
      <source>Cuts a trajectory into its flight lines, with the time, height and speed of each, and sums them up by flight.</source>
      <translation>Découpe une trajectoire en lignes de vol, avec l'heure, la hauteur et la vitesse de chacune, et les résume par vol.</translation>
    </message>
    <message>
      <source>DEM</source>
      <translation>MNT</translation>
    </message>
    <message>
      <source>DEM artifacts</source>
      <translation>Artefacts du MNT</translation>
    </message>
    <message>
      <source>DEM difference</source>
      <translation>Écart du MNT</translation>
    </message>
    <message>
      <source>DEM file faults</source>
      <translation>Défauts du fichier MNT</translation>
    </message>
    <message>
      <source>DSM</source>
      <translation>MNS</translation>
    </message>
    <message>
      <source>Dask scheduler</source>
      <translation>Ordonnanceur Dask</translation>
    </message>
    <message>
      <source>Data voids on land</source>
      <translation>Lacunes de données à terre</translation>
    </message>
    <message>
      <source>Decide by the review marks</source>
      <translation>Décider d'après les marques de revue</translation>
    </message>
    <message>
      <source>Delivered bare-earth DEM</source>
      <translation>MNT du sol nu livré</translation>
    </message>
    <message>
      <source>Delivered breaklines</source>
      <translation>Lignes de rupture livrées</translation>
    </message>
    <message>
      <source>Delivered topobathy DEM</source>
      <translation>MNT topobathymétrique livré</translation>
    </message>
    <message>
      <source>Delivery</source>
      <translation>Livraison</translation>
    </message>
    <message>
      <source>Delivery folder</source>
      <translation>Dossier de la livraison</translation>
    </message>
    <message>
      <source>Departures from the tile index</source>
      <translation>Écarts à l'index des dalles</translation>
    </message>
    <message>
      <source>Departures of the DEMs from their points</source>
      <translation>Écarts des MNT à leurs points</translation>
    </message>
    <message>
      <source>Depth</source>
      <translation>Profondeur</translation>
    </message>
    <message>
      <source>Depth band (m)</source>
      <translation>Tranche de profondeur (m)</translation>
    </message>
    <message>
      <source>Depth bands</source>
      <translation>Tranches de profondeur</translation>
    </message>
    <message>
      <source>Describe tiles</source>
      <translation>Décrire les dalles</translation>
    </message>
    <message>
      <source>Differences are in metres. Double-click a row to zoom to it.</source>
      <translation>Les écarts sont en mètres. Double-cliquez sur une ligne pour zoomer.</translation>
    </message>
    <message>
      <source>Distance (m)</source>
      <translation>Distance (m)</translation>
    </message>
    <message>
      <source>Drag a box round the points in the profile.</source>
      <translation>Tracez un cadre autour des points dans le profil.</translation>
    </message>
    <message>
      <source>Draw a line</source>
      <translation>Tracer une ligne</translation>
    </message>
    <message>
      <source>Draw round</source>
      <translation>Entourer</translation>
    </message>
    <message>
      <source>Drawing shores</source>
      <translation>Tracé des rives</translation>
    </message>
    <message>
      <source>Drawn at random from the seed</source>
      <translation>Tiré au hasard d'après la graine</translation>
    </message>
    <message>
      <source>Drift in height along a line (m)</source>
      <translation>Dérive en altitude le long d'une ligne (m)</translation>
    </message>
    <message>
      <source>Duplicate or overlapping tiles</source>
      <translation>Dalles en double ou qui se chevauchent</translation>
    </message>
    <message>
      <source>Dutch AHN (bridges 26)</source>
      <translation>AHN néerlandais (ponts 26)</translation>
    </message>
    <message>
      <source>ERDAS Imagine</source>
      <translation>ERDAS Imagine</translation>
    </message>
    <message>
      <source>Each edition has a formula of its own.</source>
      <translation>Chaque édition a sa propre formule.</translation>
    </message>
    <message>
      <source>Each sample and pair, with min, max and rmsdz.</source>
      <translation>Chaque échantillon et paire, avec min, max et rmsdz.</translation>
    </message>
    <message>
      <source>Each sample and swath, with min, max and rmsdz.</source>
      <translation>Chaque échantillon et bande, avec min, max et rmsdz.</translation>
    </message>
    <message>
      <source>Each with its height above what is beneath, and its width.</source>
      <translation>Chacun avec sa hauteur au-dessus de ce qu'il franchit, et sa largeur.</translation>
    </message>
    <message>
      <source>Edit the water</source>
      <translation>Modifier l'eau</translation>
    </message>
    <message>
      <source>Edition 1 (2014)</source>
      <translation>Édition 1 (2014)</translation>
    </message>
    <message>
      <source>Edition 2</source>
      <translation>Édition 2</translation>
    </message>
    <message>
      <source>Edition 2 adds the survey error and leaves VVA unjudged; 2014 judges 95% figures.</source>
      <translation>L'édition 2 ajoute l'erreur du levé et ne juge pas la VVA ; celle de 2014 juge les valeurs à 95 %.</translation>
    </message>
    <message>
      <source>Edition 2 takes IMU_ERROR for roll and pitch, and this for heading. Empty means the same.</source>
      <translation>L'édition 2 prend IMU_ERROR pour le roulis et le tangage, et cette valeur pour le cap. Vide : la même.</translation>
    </message>
    <message>
      <source>Edits of classes</source>
      <translation>Modifications de classes</translation>
    </message>
    <message>
      <source>Edits of classes: {0}</source>
      <translation>Modifications de classes : {0}</translation>
    </message>
    <message>
      <source>Empty lets the seed choose. Any of: tile_offset, pit, spike, dem_shift, tile_shift, stale_tile, unflattened, wrong_level, floating_lake, bridge_deck, bridge_ground, building, vegetation, filled_void, false_coverage, unrefracted_swath, unrefracted_all, missing_tile.</source>
      <translation>Si vide, la graine choisit. Au choix : tile_offset, pit, spike, dem_shift, tile_shift, stale_tile, unflattened, wrong_level, floating_lake, bridge_deck, bridge_ground, building, vegetation, filled_void, false_coverage, unrefracted_swath, unrefracted_all, missing_tile.</translation>
    </message>
    <message>
      <source>Empty means 1 m or 3 ft; at QL0 and QL1, 0.5 m or 1 ft.</source>
      <translation>Vide : 1 m ou 3 ft ; en QL0 et QL1, 0,5 m ou 1 ft.</translation>
    </message>
    <message>
      <source>Empty means 2 m or 6 ft; at QL0 and QL1, 1 m or 2 ft.</source>
      <translation>Vide : 2 m ou 6 ft ; en QL0 et QL1, 1 m ou 2 ft.</translation>
    </message>
    <message>
      <source>Empty means the data's CRS. Heights are never shifted between datums.</source>
      <translation>Vide : le SCR des données. Les altitudes ne sont jamais converties entre référentiels.</translation>
    </message>
    <message>
      <source>Empty or 0 uses one per core, up to 8.</source>
      <translation>Vide ou 0 : un par cœur, jusqu'à 8.</translation>
    </message>
    <message>
      <source>Empty takes the level from the points and keeps steps between lifts.</source>
      <translation>Vide : le niveau vient des points et les marches entre vols sont conservées.</translation>
    </message>
    <message>
      <source>Engine</source>
      <translation>Moteur</translation>
    </message>
    <message>
      <source>Engine folder</source>
      <translation>Dossier du moteur</translation>
    </message>
    <message>
      <source>Evidence</source>
      <translation>Mesuré sur</translation>
    </message>
    <message>
      <source>Evidence: {0}</source>
      <translation>Indice : {0}</translation>
    </message>
    <message>
      <source>Exclude higher tides</source>
      <translation>Exclure les marées plus hautes</translation>
    </message>
    <message>
      <source>Exclude only the surface and the column.</source>
      <translation>N'exclure que la surface et la colonne.</translation>
    </message>
    <message>
      <source>Excuse</source>
      <translation>Admettre</translation>
    </message>
    <message>
      <source>False alarm</source>
      <translation>Fausse alerte</translation>
    </message>
    <message>
      <source>Faults in points</source>
      <translation>Défauts dans les points</translation>
    </message>
    <message>
      <source>Faults in the file of survey points</source>
      <translation>Défauts du fichier des points levés</translation>
    </message>
    <message>
      <source>Faults in the tiling scheme</source>
      <translation>Défauts du dallage</translation>
    </message>
    <message>
      <source>Faults to plant</source>
      <translation>Défauts à introduire</translation>
    </message>
    <message>
      <source>Files that may hold your work were kept:</source>
      <translation>Des fichiers qui peuvent contenir votre travail ont été conservés :</translation>
    </message>
    <message>
      <source>Files, a folder of tiles or a VRT. Left out, it is looked for in the delivery.</source>
      <translation>Des fichiers, un dossier de dalles ou un VRT. S'il est omis, il est cherché dans la livraison.</translation>
    </message>
    <message>
      <source>Files…</source>
      <translation>Fichiers…</translation>
    </message>
    <message>
      <source>Fill the offline wheel folder with 'pip download -r {0}', for {1}.</source>
      <translation>Remplissez le dossier de wheels hors ligne avec 'pip download -r {0}', pour {1}.</translation>
    </message>
    <message>
      <source>Find DEM artifacts</source>
      <translation>Chercher les artefacts du MNT</translation>
    </message>
    <message>
      <source>Find a setting</source>
      <translation>Chercher un réglage</translation>
    </message>
    <message>
      <source>Find it from the points</source>
      <translation>La déduire des points</translation>
    </message>
    <message>
      <source>Find water</source>
      <translation>Détecter l'eau</translation>
    </message>
    <message>
      <source>Finding bridges</source>
      <translation>Recherche des ponts</translation>
    </message>
    <message>
      <source>Finding hard, level surfaces</source>
      <translation>Recherche de surfaces dures et planes</translation>
    </message>
    <message>
      <source>Finding highest hits</source>
      <translation>Recherche des points les plus hauts</translation>
    </message>
    <message>
      <source>Finding repeated points</source>
      <translation>Recherche des points répétés</translation>
    </message>
    <message>
      <source>Finding the footprint</source>
      <translation>Calcul de l'emprise</translation>
    </message>
    <message>
      <source>Finding the ground</source>
      <translation>Recherche du sol</translation>
    </message>
    <message>
      <source>Finding the water surface</source>
      <translation>Recherche de la surface de l'eau</translation>
    </message>
    <message>
      <source>Finds one vertical offset for each swath from the ground in the overlaps, and removes it. Points of the type 'control' set the absolute height; without them the mean height is kept.</source>
      <translation>Trouve un décalage vertical par bande d'après le sol dans les recouvrements, et le retire. Les points de type 'control' fixent l'altitude absolue ; sans eux, l'altitude moyenne est conservée.</translation>
    </message>
    <message>
      <source>Finds the boresight angles and mirror scale of each sensor and channel, then the offset and drift of each line, from the land in the overlaps; ties the heights to control; and places the points again. Run it first, on raw tiles.</source>
      <translation>Détermine les angles de montage et l'échelle du miroir de chaque capteur et canal, puis le décalage et la dérive de chaque ligne, d'après les terres des recouvrements ; cale les altitudes sur les points d'appui ; et replace les points. À lancer en premier, sur les dalles brutes.</translation>
    </message>
    <message>
      <source>Finds the parts of a vendor's delivery, runs every test on those files, and sets the DEMs against their points. It ends in accept, accept with remarks, or reject.</source>
      <translation>Trouve les parties de la livraison d'un prestataire, exécute tous les tests sur ces fichiers et confronte les MNT à leurs points. Il conclut à l'acceptation, à l'acceptation avec remarques ou au rejet.</translation>
    </message>
    <message>
      <source>Finished.</source>
      <translation>Terminé.</translation>
    </message>
    <message>
      <source>First returns per m²</source>
      <translation>Premiers retours par m²</translation>
    </message>
    <message>
      <source>First-return density</source>
      <translation>Densité des premiers retours</translation>
    </message>
    <message>
      <source>First-return, ground and bottom densities by sensor, pulse spacing, and the USGS spatial distribution and void tests, with water excused.</source>
      <translation>Densités des premiers retours, du sol et du fond par capteur, espacement des impulsions, et tests USGS de répartition et de lacunes, l'eau étant admise.</translation>
    </message>
    <message>
      <source>Fit to control, RMS</source>
      <translation>Écart aux points d’appui, RMS</translation>
    </message>
    <message>
      <source>Fit to the ground</source>
      <translation>Cadrer sur le sol</translation>
    </message>
    <message>
      <source>Flags, IDs and empty tiles to look at</source>
      <translation>Indicateurs, identifiants et dalles vides à examiner</translation>
    </message>
    <message>
      <source>Flatten</source>
      <translation>Aplanir</translation>
    </message>
    <message>
      <source>Flight lines</source>
      <translation>Lignes de vol</translation>
    </message>
    <message>
      <source>Flight-line consistency</source>
      <translation>Cohérence des lignes de vol</translation>
    </message>
    <message>
      <source>Flights</source>
      <translation>Vols</translation>
    </message>
    <message>
      <source>Float32 heights, NoData -999999.</source>
      <translation>Altitudes Float32, NoData -999999.</translation>
    </message>
    <message>
      <source>Flying</source>
      <translation>Vol en cours</translation>
    </message>
    <message>
      <source>Flying height (m)</source>
      <translation>Hauteur de vol (m)</translation>
    </message>
    <message>
      <source>For each flight line and look direction</source>
      <translation>Par ligne de vol et direction de visée</translation>
    </message>
    <message>
      <source>For files with no CRS or a wrong one. May be compound, such as EPSG:26910+6360. Nothing is reprojected.</source>
      <translation>Pour les fichiers sans SCR ou au SCR erroné. Peut être composé, comme EPSG:26910+6360. Rien n'est reprojeté.</translation>
    </message>
    <message>
      <source>For the refractive indices.</source>
      <translation>Pour les indices de réfraction.</translation>
    </message>
    <message>
      <source>For trying the water finder without its classes.</source>
      <translation>Pour essayer la détection de l'eau sans ses classes.</translation>
    </message>
    <message>
      <source>For uneven lakes, rising rivers and steps.</source>
      <translation>Pour les lacs non plans, les rivières remontantes et les marches.</translation>
    </message>
    <message>
      <source>Format of tiles</source>
      <translation>Format des dalles</translation>
    </message>
    <message>
      <source>Found automatically; or name a Python 3.11 or later</source>
      <translation>Trouvé automatiquement ; ou indiquez un Python 3.11 ou ultérieur</translation>
    </message>
    <message>
      <source>From the data</source>
      <translation>D'après les données</translation>
    </message>
    <message>
      <source>From the delivery</source>
      <translation>D'après la livraison</translation>
    </message>
    <message>
      <source>From the files</source>
      <translation>D'après les fichiers</translation>
    </message>
    <message>
      <source>From trough to crest, in raw data.</source>
      <translation>Du creux à la crête, dans les données brutes.</translation>
    </message>
    <message>
      <source>Full delivery review</source>
      <translation>Contrôle complet de la livraison</translation>
    </message>
    <message>
      <source>GNSS error (m)</source>
      <translation>Erreur GNSS (m)</translation>
    </message>
    <message>
      <source>GeoPackage only</source>
      <translation>GeoPackage seulement</translation>
    </message>
    <message>
      <source>Geoid height (m)</source>
      <translation>Hauteur du géoïde (m)</translation>
    </message>
    <message>
      <source>Gives water polygons their heights. A lake has one height; a river network is level from bank to bank and never rises downstream. Water is split at weirs, locks, dams and falls. The size rules apply to water found from the points; supplied polygons are all levelled unless their flatten field is 0.</source>
      <translation>Donne leurs altitudes aux polygones d'eau. Un lac a une seule altitude ; un réseau de rivières est de niveau d'une berge à l'autre et ne remonte jamais vers l'aval. L'eau est coupée aux seuils, écluses, barrages et chutes. Les règles de taille s'appliquent à l'eau déduite des points ; les polygones fournis sont tous nivelés, sauf si leur champ flatten vaut 0.</translation>
    </message>
    <message>
      <source>Greatest depth in Secchi depths</source>
      <translation>Profondeur maximale en profondeurs de Secchi</translation>
    </message>
    <message>
      <source>Greatest mapped depth</source>
      <translation>Profondeur maximale levée</translation>
    </message>
    <message>
      <source>Greatest mapped depth (m)</source>
      <translation>Profondeur maximale levée (m)</translation>
    </message>
    <message>
      <source>Green intensity</source>
      <translation>Intensité du vert</translation>
    </message>
    <message>
      <source>Green laser points</source>
      <translation>Points du laser vert</translation>
    </message>
    <message>
      <source>Ground</source>
      <translation>Sol</translation>
    </message>
    <message>
      <source>Ground and bottom density</source>
      <translation>Densité du sol et du fond</translation>
    </message>
    <message>
      <source>Ground and bottom points per m²</source>
      <translation>Points de sol et de fond par m²</translation>
    </message>
    <message>
      <source>Ground points</source>
      <translation>Points de sol</translation>
    </message>
    <message>
      <source>Ground thickness (m)</source>
      <translation>Épaisseur du sol (m)</translation>
    </message>
    <message>
      <source>Ground this close to the water's edge is left out.</source>
      <translation>Le sol aussi proche du bord de l'eau est écarté.</translation>
    </message>
    <message>
      <source>Group index</source>
      <translation>Indice de groupe</translation>
    </message>
    <message>
      <source>Hard, level surfaces. Left out, they are found from the points.</source>
      <translation>Surfaces dures et planes. À défaut, elles sont déduites des points.</translation>
    </message>
    <message>
      <source>Headers that disagree with their points</source>
      <translation>En-têtes en désaccord avec leurs points</translation>
    </message>
    <message>
      <source>Heading correction (degrees)</source>
      <translation>Correction du cap (degrés)</translation>
    </message>
    <message>
      <source>Heading error (degrees)</source>
      <translation>Erreur de cap (degrés)</translation>
    </message>
    <message>
      <source>Heights of the surface, in place of the model.</source>
      <translation>Altitudes de la surface, à la place du modèle.</translation>
    </message>
    <message>
      <source>Helps to find low decks. Draw the water on through, under each bridge.</source>
      <translation>Aide à trouver les tabliers bas. Dessinez l'eau sans interruption sous chaque pont.</translation>
    </message>
    <message>
      <source>High noise points</source>
      <translation>Points de bruit haut</translation>
    </message>
    <message>
      <source>Highest minus lowest swath, in the data's unit.</source>
      <translation>Bande la plus haute moins la plus basse, dans l'unité des données.</translation>
    </message>
    <message>
      <source>Highest-hit DSM</source>
      <translation>MNS des points les plus hauts</translation>
    </message>
    <message>
      <source>Highest-hit surface</source>
      <translation>Surface des points les plus hauts</translation>
    </message>
    <message>
      <source>Holds lake, river, tidal or boundary. Left out, a field named 'type' is used, or else the data decide.</source>
      <translation>Contient lake, river, tidal ou boundary. À défaut, un champ nommé 'type' est utilisé, sinon les données décident.</translation>
    </message>
    <message>
      <source>Holes and missing tiles in the DEMs</source>
      <translation>Trous et dalles manquantes dans les MNT</translation>
    </message>
    <message>
      <source>Horizontal RMSE</source>
      <translation>EMQ horizontale</translation>
    </message>
    <message>
      <source>Horizontal accuracy</source>
      <translation>Exactitude horizontale</translation>
    </message>
    <message>
      <source>Horizontal accuracy at 95%</source>
      <translation>Exactitude horizontale à 95 %</translation>
    </message>
    <message>
      <source>Horizontal accuracy at 95% confidence (m)</source>
      <translation>Exactitude horizontale à 95 % de confiance (m)</translation>
    </message>
    <message>
      <source>Horizontal limit (m)</source>
      <translation>Limite horizontale (m)</translation>
    </message>
    <message>
      <source>Horizontal shift between swaths</source>
      <translation>Décalage horizontal entre bandes</translation>
    </message>
    <message>
      <source>How far above the lowest returns a point is still ground, on the level. More is allowed on slopes, rough ground and noisy data, and a little less in undergrowth.</source>
      <translation>Hauteur au-dessus des retours les plus bas jusqu'à laquelle un point reste du sol, en terrain plat. Elle est plus grande sur les pentes, les sols rugueux et les données bruitées, et un peu moindre en sous-bois.</translation>
    </message>
    <message>
      <source>How far an edge may lie below the water and its banks.</source>
      <translation>De combien un bord peut être sous l'eau et ses berges.</translation>
    </message>
    <message>
      <source>How far an edge may stand above the ground beside it.</source>
      <translation>De combien un bord peut dépasser le sol voisin.</translation>
    </message>
    <message>
      <source>How much higher the sea is for the last swaths.</source>
      <translation>De combien la mer est plus haute pour les dernières bandes.</translation>
    </message>
    <message>
      <source>How much too high each swath lay, and its fit before and after.</source>
      <translation>De combien chaque bande était trop haute, et son ajustement avant et après.</translation>
    </message>
    <message>
      <source>How the surface is built from its returns, when no level or raster is given.</source>
      <translation>Comment la surface est construite à partir de ses retours, sans niveau ni raster fourni.</translation>
    </message>
    <message>
      <source>Hydro-flattened DEM</source>
      <translation>MNT hydro-aplani</translation>
    </message>
    <message>
      <source>Hydro-flattening</source>
      <translation>Hydro-aplanissement</translation>
    </message>
    <message>
      <source>Hydro-flattening breaklines</source>
      <translation>Lignes de rupture d'hydro-aplanissement</translation>
    </message>
    <message>
      <source>IHO Exclusive Order</source>
      <translation>OHI ordre exclusif</translation>
    </message>
    <message>
      <source>IHO Order 1a or 1b</source>
      <translation>OHI ordre 1a ou 1b</translation>
    </message>
    <message>
      <source>IHO Order 2</source>
      <translation>OHI ordre 2</translation>
    </message>
    <message>
      <source>IHO Special Order</source>
      <translation>OHI ordre spécial</translation>
    </message>
    <message>
      <source>IMU error (degrees)</source>
      <translation>Erreur de la centrale inertielle (degrés)</translation>
    </message>
    <message>
      <source>If given, depths are also stated in Secchi depths.</source>
      <translation>Si elle est donnée, les profondeurs sont aussi exprimées en profondeurs de Secchi.</translation>
    </message>
    <message>
      <source>If given, its polygons are used and those without points are marked.</source>
      <translation>S'il est donné, ses polygones sont utilisés et ceux sans points sont signalés.</translation>
    </message>
    <message>
      <source>If given, the points are first placed again from this one.</source>
      <translation>Si elle est donnée, les points sont d'abord replacés d'après elle.</translation>
    </message>
    <message>
      <source>If given, unclassified points outside it are not corrected.</source>
      <translation>Si elle est fournie, les points non classés à l'extérieur ne sont pas corrigés.</translation>
    </message>
    <message>
      <source>Ignore ground near breaklines (m)</source>
      <translation>Ignorer le sol près des lignes de rupture (m)</translation>
    </message>
    <message>
      <source>Index for the range</source>
      <translation>Indice pour la distance</translation>
    </message>
    <message>
      <source>Infrared</source>
      <translation>Infrarouge</translation>
    </message>
    <message>
      <source>Infrared first returns; and green first returns on land with column and bottom returns in water. Each image has one linear stretch for the whole project.</source>
      <translation>Premiers retours infrarouges ; et premiers retours verts à terre, avec les retours de colonne et de fond dans l'eau. Chaque image a un seul étirement linéaire pour tout le projet.</translation>
    </message>
    <message>
      <source>Infrared sees no bottom and leaves most water void.</source>
      <translation>L'infrarouge ne voit pas le fond et laisse l'eau presque sans retours.</translation>
    </message>
    <message>
      <source>Infrared, or all first returns if green is not told apart.</source>
      <translation>Infrarouge, ou tous les premiers retours si le vert n'est pas distingué.</translation>
    </message>
    <message>
      <source>Install a standard 64-bit Python {0} to {1}, from python.org or your package manager. If it is not found, or another is named, name it in the Topobathy Tools options.</source>
      <translation>Installez un Python standard 64 bits de {0} à {1}, depuis python.org ou votre gestionnaire de paquets. S'il n'est pas trouvé, ou si un autre est indiqué, indiquez-le dans les options de Topobathy Tools.</translation>
    </message>
    <message>
      <source>Install again even if the engine is ready.</source>
      <translation>Réinstaller même si le moteur est prêt.</translation>
    </message>
    <message>
      <source>Install from these files, with no network.</source>
      <translation>Installer depuis ces fichiers, sans réseau.</translation>
    </message>
    <message>
      <source>Install the engine</source>
      <translation>Installer le moteur</translation>
    </message>
    <message>
      <source>Installs the engine's Python packages into a private folder of the QGIS profile. QGIS's own packages are not touched.</source>
      <translation>Installe les paquets Python du moteur dans un dossier privé du profil QGIS. Les paquets de QGIS ne sont pas modifiés.</translation>
    </message>
    <message>
      <source>Intensity</source>
      <translation>Intensité</translation>
    </message>
    <message>
      <source>Intensity images</source>
      <translation>Images d'intensité</translation>
    </message>
    <message>
      <source>International feet</source>
      <translation>Pieds internationaux</translation>
    </message>
    <message>
      <source>Issues</source>
      <translation>Anomalies</translation>
    </message>
    <message>
      <source>Issues of the review</source>
      <translation>Anomalies du contrôle</translation>
    </message>
    <message>
      <source>It is searched, with all the folders below it.</source>
      <translation>Il est parcouru, avec tous ses sous-dossiers.</translation>
    </message>
    <message>
      <source>It may be half the NVA limit, or a third in the 2014 edition. Edition 2 adds it to the fit.</source>
      <translation>Au plus la moitié de la limite NVA, ou le tiers dans l'édition 2014. L'édition 2 l'ajoute à l'ajustement.</translation>
    </message>
    <message>
      <source>It then no longer counts against the survey.</source>
      <translation>Elle ne compte alors plus contre le levé.</translation>
    </message>
    <message>
      <source>JALBTCX legacy (bottom 29)</source>
      <translation>JALBTCX ancien (fond 29)</translation>
    </message>
    <message>
      <source>Joining outlines</source>
      <translation>Assemblage des contours</translation>
    </message>
    <message>
      <source>Judging what may be water</source>
      <translation>Examen de ce qui peut être de l'eau</translation>
    </message>
    <message>
      <source>Keep the bottom</source>
      <translation>Conserver le fond</translation>
    </message>
    <message>
      <source>Kind</source>
      <translation>Nature</translation>
    </message>
    <message>
      <source>LAS version, format and time faults</source>
      <translation>Défauts de version, de format et de temps LAS</translation>
    </message>
    <message>
      <source>LAS, LAZ or COPC files, folders of them, or a .vpc.</source>
      <translation>Fichiers LAS, LAZ ou COPC, dossiers qui en contiennent, ou un .vpc.</translation>
    </message>
    <message>
      <source>Landscape</source>
      <translation>Paysage</translation>
    </message>
    <message>
      <source>Largest dig (m)</source>
      <translation>Enfoncement maximal (m)</translation>
    </message>
    <message>
      <source>Largest float (m)</source>
      <translation>Flottement maximal (m)</translation>
    </message>
    <message>
      <source>Largest horizontal shift (m)</source>
      <translation>Plus grand décalage horizontal (m)</translation>
    </message>
    <message>
      <source>Largest offset (m)</source>
      <translation>Plus grand décalage (m)</translation>
    </message>
    <message>
      <source>Largest scan angle (°)</source>
      <translation>Angle de balayage maximal (°)</translation>
    </message>
    <message>
      <source>Largest tilt (m)</source>
      <translation>Dévers maximal (m)</translation>
    </message>
    <message>
      <source>Laying the water</source>
      <translation>Mise en place de l'eau</translation>
    </message>
    <message>
      <source>Left out, it is looked for in the delivery.</source>
      <translation>Si ce paramètre est omis, la donnée est cherchée dans la livraison.</translation>
    </message>
    <message>
      <source>Left out, it is the folder's own layer if that was edited, and else what the last run used.</source>
      <translation>À défaut, c'est la couche du dossier si elle a été modifiée, sinon ce qu'a utilisé la dernière exécution.</translation>
    </message>
    <message>
      <source>Left out, the water is found from the points.</source>
      <translation>À défaut, l'eau est déduite des points.</translation>
    </message>
    <message>
      <source>Level of tidal water (data units)</source>
      <translation>Niveau des eaux à marée (unités des données)</translation>
    </message>
    <message>
      <source>Level tolerance (m)</source>
      <translation>Tolérance de niveau (m)</translation>
    </message>
    <message>
      <source>Levelling the water</source>
      <translation>Nivellement de l'eau</translation>
    </message>
    <message>
      <source>Levels closer than this count as one.</source>
      <translation>Des niveaux plus proches comptent pour un seul.</translation>
    </message>
    <message>
      <source>Lidar tiles</source>
      <translation>Dalles lidar</translation>
    </message>
    <message>
      <source>Limit</source>
      <translation>Limite</translation>
    </message>
    <message>
      <source>Line</source>
      <translation>Ligne</translation>
    </message>
    <message>
      <source>Lines to enforce under bridges, or deck polygons. Left out, decks come from the bridge class.</source>
      <translation>Lignes à imposer sous les ponts, ou polygones de tablier. À défaut, les tabliers viennent de la classe des ponts.</translation>
    </message>
    <message>
      <source>Linking rivers</source>
      <translation>Raccordement des rivières</translation>
    </message>
    <message>
      <source>Lists unreadable, missing, duplicate and overlapping tiles, and departures from the USGS rules for LAS and DEM files. It does not stop at a fault.</source>
      <translation>Liste les dalles illisibles, manquantes, en double ou qui se chevauchent, et les écarts aux règles USGS pour les fichiers LAS et MNT. Ne s'arrête pas au premier défaut.</translation>
    </message>
    <message>
      <source>Longest mapped triangle edge (m)</source>
      <translation>Arête maximale d'un triangle levé (m)</translation>
    </message>
    <message>
      <source>Longest triangle edge on land (m)</source>
      <translation>Arête maximale d'un triangle à terre (m)</translation>
    </message>
    <message>
      <source>Looking for objects in the ground</source>
      <translation>Recherche d'objets dans le sol</translation>
    </message>
    <message>
      <source>Looking for voids</source>
      <translation>Recherche des lacunes</translation>
    </message>
    <message>
      <source>Looking for water</source>
      <translation>Recherche de l'eau</translation>
    </message>
    <message>
      <source>Looks for pits, birds, tile seams, steps along swath edges, corduroy, and ground missing against the DSM. The worst come first.</source>
      <translation>Cherche les trous, les pics, les raccords de dalles, les marches en bord de bande, les ondulations et le sol manquant par rapport au MNS. Les pires viennent en premier.</translation>
    </message>
    <message>
      <source>Low noise points</source>
      <translation>Points de bruit bas</translation>
    </message>
    <message>
      <source>Major</source>
      <translation>Majeure</translation>
    </message>
    <message>
      <source>Make a delivery</source>
      <translation>Produire</translation>
    </message>
    <message>
      <source>Makes a seeded survey of a river, a lake and a tidal shore, with check points, a trajectory and the truth.</source>
      <translation>Crée un levé reproductible d'une rivière, d'un lac et d'un littoral, avec des points de contrôle, une trajectoire et la vérité terrain.</translation>
    </message>
    <message>
      <source>Makes every product and runs every test that the input allows, reading each file once. The result folder holds the layers, report.html, summary.json and a styled QGIS project.</source>
      <translation>Crée chaque produit et exécute chaque test que les données permettent, en ne lisant chaque fichier qu'une fois. Le dossier de résultats contient les couches, report.html, summary.json et un projet QGIS stylé.</translation>
    </message>
    <message>
      <source>Making the delivery</source>
      <translation>Création de la livraison</translation>
    </message>
    <message>
      <source>Mapped and void area in each band, and where the depth is unknown.</source>
      <translation>Surface levée et lacunaire de chaque tranche, et là où la profondeur est inconnue.</translation>
    </message>
    <message>
      <source>Mapping the bottom</source>
      <translation>Cartographie du fond</translation>
    </message>
    <message>
      <source>Mark</source>
      <translation>Marque</translation>
    </message>
    <message>
      <source>Matching points between lines</source>
      <translation>Appariement des points entre lignes</translation>
    </message>
    <message>
      <source>Matching roofs and slopes</source>
      <translation>Appariement des toits et des pentes</translation>
    </message>
    <message>
      <source>Maximum surface height</source>
      <translation>Hauteur maximale de surface</translation>
    </message>
    <message>
      <source>Mean magnitude of the difference (m)</source>
      <translation>Moyenne des écarts absolus (m)</translation>
    </message>
    <message>
      <source>Mean mapped depth (m)</source>
      <translation>Profondeur moyenne levée (m)</translation>
    </message>
    <message>
      <source>Measures the shift in X, Y and Z between each pair of swaths, on the roofs and slopes that both hold. It needs no trajectory and no classes.</source>
      <translation>Mesure le décalage en X, Y et Z entre chaque paire de bandes, sur les toits et les pentes qu'elles ont en commun. Ne demande ni trajectoire ni classes.</translation>
    </message>
    <message>
      <source>Measuring depth</source>
      <translation>Mesure de la profondeur</translation>
    </message>
    <message>
      <source>Measuring flying heights</source>
      <translation>Mesure des hauteurs de vol</translation>
    </message>
    <message>
      <source>Measuring noise</source>
      <translation>Mesure du bruit</translation>
    </message>
    <message>
      <source>Measuring rivers</source>
      <translation>Mesure des rivières</translation>
    </message>
    <message>
      <source>Measuring samples</source>
      <translation>Mesure des échantillons</translation>
    </message>
    <message>
      <source>Metres</source>
      <translation>Mètres</translation>
    </message>
    <message>
      <source>Mirror scale</source>
      <translation>Échelle du miroir</translation>
    </message>
    <message>
      <source>Mirror scale correction</source>
      <translation>Correction de l'échelle du miroir</translation>
    </message>
    <message>
      <source>Misfit after (m)</source>
      <translation>Écart après (m)</translation>
    </message>
    <message>
      <source>Misfit before (m)</source>
      <translation>Écart avant (m)</translation>
    </message>
    <message>
      <source>Missing parts</source>
      <translation>Parties manquantes</translation>
    </message>
    <message>
      <source>More settings</source>
      <translation>Autres réglages</translation>
    </message>
    <message>
      <source>Moves decks over water, roads and valleys from the ground and unclassified points to class 17. Culverts, embankments, dams and roofs are left alone.</source>
      <translation>Fait passer en classe 17 les points de sol ou non classés des tabliers qui franchissent l'eau, les routes et les vallées. Les buses, remblais, barrages et toits restent inchangés.</translation>
    </message>
    <message>
      <source>NOAA LAS 1.2 (bottom 26)</source>
      <translation>NOAA LAS 1.2 (fond 26)</translation>
    </message>
    <message>
      <source>NVA RMSE, DEM</source>
      <translation>EMQ NVA, MNT</translation>
    </message>
    <message>
      <source>NVA RMSE, cloud</source>
      <translation>EMQ NVA, nuage</translation>
    </message>
    <message>
      <source>NVA RMSEz (m)</source>
      <translation>EMQz NVA (m)</translation>
    </message>
    <message>
      <source>NVA at 95% confidence (m)</source>
      <translation>NVA à 95 % de confiance (m)</translation>
    </message>
    <message>
      <source>NVA at 95%, DEM</source>
      <translation>NVA à 95 %, MNT</translation>
    </message>
    <message>
      <source>NVA at 95%, cloud</source>
      <translation>NVA à 95 %, nuage</translation>
    </message>
    <message>
      <source>NVA bias</source>
      <translation>Biais NVA</translation>
    </message>
    <message>
      <source>NVA point spacing</source>
      <translation>Espacement des points NVA</translation>
    </message>
    <message>
      <source>NVA points</source>
      <translation>Points NVA</translation>
    </message>
    <message>
      <source>NVA points in the emptiest quadrant</source>
      <translation>Points NVA dans le quadrant le moins fourni</translation>
    </message>
    <message>
      <source>Name the parts yourself</source>
      <translation>Indiquer les éléments vous-même</translation>
    </message>
    <message>
      <source>Narrowest river to flatten (m)</source>
      <translation>Largeur minimale de rivière à aplanir (m)</translation>
    </message>
    <message>
      <source>Next</source>
      <translation>Suivant</translation>
    </message>
    <message>
      <source>No body of water is there.</source>
      <translation>Il n'y a pas de plan d'eau ici.</translation>
    </message>
    <message>
      <source>No issue layer is in the project.</source>
      <translation>Aucune couche d'anomalies dans le projet.</translation>
    </message>
    <message>
      <source>No items</source>
      <translation>Aucun élément</translation>
    </message>
    <message>
      <source>No layer</source>
      <translation>Aucune couche</translation>
    </message>
    <message>
      <source>No river was flattened.</source>
      <translation>Aucune rivière n'a été aplanie.</translation>
    </message>
    <message>
      <source>No verdict yet</source>
      <translation>Pas encore de verdict</translation>
    </message>
    <message>
      <source>None</source>
      <translation>Aucune</translation>
    </message>
    <message>
      <source>Not set</source>
      <translation>Non défini</translation>
    </message>
    <message>
      <source>Not used</source>
      <translation>Non utilisé</translation>
    </message>
    <message>
      <source>Not water</source>
      <translation>Pas de l'eau</translation>
    </message>
    <message>
      <source>Nothing else looks like water.</source>
      <translation>Rien d'autre ne ressemble à de l'eau.</translation>
    </message>
    <message>
      <source>Number of failed tests</source>
      <translation>Nombre de tests en échec</translation>
    </message>
    <message>
      <source>Number of files</source>
      <translation>Nombre de fichiers</translation>
    </message>
    <message>
      <source>Number of issues</source>
      <translation>Nombre d'anomalies</translation>
    </message>
    <message>
      <source>Number of lines</source>
      <translation>Nombre de lignes</translation>
    </message>
    <message>
      <source>Number of major issues</source>
      <translation>Nombre d'anomalies majeures</translation>
    </message>
    <message>
      <source>Number of minor issues</source>
      <translation>Nombre d'anomalies mineures</translation>
    </message>
    <message>
      <source>Number of points</source>
      <translation>Nombre de points</translation>
    </message>
    <message>
      <source>Of a place in the water, in the data's CRS.</source>
      <translation>D'un lieu dans l'eau, dans le SCR des données.</translation>
    </message>
    <message>
      <source>Of coordinates and heights.</source>
      <translation>Des coordonnées et des altitudes.</translation>
    </message>
    <message>
      <source>Of copies of the breaklines, coverage, boundary, tile index, swaths and check points.</source>
      <translation>Celui des copies des lignes de rupture, de la couverture, de l'emprise, de l'index des dalles, des bandes et des points de contrôle.</translation>
    </message>
    <message>
      <source>Of the contact that the FGDC metadata names.</source>
      <translation>Du contact que citent les métadonnées FGDC.</translation>
    </message>
    <message>
      <source>Of the intensity images.</source>
      <translation>Des images d'intensité.</translation>
    </message>
    <message>
      <source>Of the strip along the line.</source>
      <translation>Du couloir le long de la ligne.</translation>
    </message>
    <message>
      <source>Off, no tiles are written.</source>
      <translation>Désactivé, aucune dalle n'est écrite.</translation>
    </message>
    <message>
      <source>Off, only breaklines, DEMs, coverage, accuracy and swath separation are made.</source>
      <translation>Désactivé, seuls les lignes de rupture, les MNT, la couverture, l'exactitude et l'écart entre bandes sont produits.</translation>
    </message>
    <message>
      <source>Off, only the table is written.</source>
      <translation>Désactivé, seul le tableau est écrit.</translation>
    </message>
    <message>
      <source>Off, the TIN is interpolated across voids.</source>
      <translation>Désactivé, le TIN est interpolé sur les lacunes.</translation>
    </message>
    <message>
      <source>Offline wheel folder</source>
      <translation>Dossier de wheels hors ligne</translation>
    </message>
    <message>
      <source>Offline wheel folder (optional)</source>
      <translation>Dossier de wheels hors ligne (facultatif)</translation>
    </message>
    <message>
      <source>On Debian or Ubuntu, install the package python3-pip.</source>
      <translation>Sous Debian ou Ubuntu, installez le paquet python3-pip.</translation>
    </message>
    <message>
      <source>One TIN</source>
      <translation>Un seul TIN</translation>
    </message>
    <message>
      <source>One level for all the water, in place of what the points or breaklines give. 0 gives depths below the datum.</source>
      <translation>Un seul niveau pour toute l'eau, à la place de celui des points ou des lignes de rupture. 0 donne les profondeurs sous le zéro de référence.</translation>
    </message>
    <message>
      <source>One per core</source>
      <translation>Un par cœur</translation>
    </message>
    <message>
      <source>One point for each fault, with id, kind, size, comment, status.</source>
      <translation>Un point par défaut constaté, avec id, kind, size, comment, status.</translation>
    </message>
    <message>
      <source>One polygon for each tile that should be there.</source>
      <translation>Un polygone par dalle attendue.</translation>
    </message>
    <message>
      <source>One polygon, with the fields of the survey's water.</source>
      <translation>Un polygone, avec les champs de l'eau du levé.</translation>
    </message>
    <message>
      <source>One row for each flight line.</source>
      <translation>Une ligne de tableau par ligne de vol.</translation>
    </message>
    <message>
      <source>Open results…</source>
      <translation>Ouvrir des résultats…</translation>
    </message>
    <message>
      <source>Originator</source>
      <translation>Producteur</translation>
    </message>
    <message>
      <source>Outlines all water from voids, flatness, intensity and water classes. Each body gets a type, a confidence, and flatten = 1 where it meets the size rules. Edit the result and pass it on as the water.</source>
      <translation>Délimite toute l'eau d'après les lacunes, la planéité, l'intensité et les classes d'eau. Chaque masse d'eau reçoit un type, une confiance, et flatten = 1 si elle respecte les règles de taille. Corrigez le résultat et réutilisez-le comme couche d'eau.</translation>
    </message>
    <message>
      <source>Outlines the water at one place of a survey, also where the survey left it out as doubtful.</source>
      <translation>Trace le contour de l'eau en un lieu d'un levé, même là où le levé l'a écartée comme douteuse.</translation>
    </message>
    <message>
      <source>Outlining swaths</source>
      <translation>Délimitation des bandes</translation>
    </message>
    <message>
      <source>Outlining the water…</source>
      <translation>Tracé du contour de l'eau…</translation>
    </message>
    <message>
      <source>Overlap consistency</source>
      <translation>Cohérence en recouvrement</translation>
    </message>
    <message>
      <source>Overlap consistency, RMSDz</source>
      <translation>Cohérence en recouvrement, RMSDz</translation>
    </message>
    <message>
      <source>Overlap consistency, largest difference</source>
      <translation>Cohérence en recouvrement, écart maximal</translation>
    </message>
    <message>
      <source>Overrides the unit that the files state. If they state none, the horizontal unit is used, with a warning.</source>
      <translation>Remplace l'unité déclarée par les fichiers. S'ils n'en déclarent aucune, l'unité horizontale est utilisée, avec un avertissement.</translation>
    </message>
    <message>
      <source>Overrides, in metric units, such as 'nva_rmse=0.08; density=4'. Names: nva_rmse, vva_p95, rmsdz, precision, shift, density, spacing, consistency, tvu_a, tvu_b, bottom_density.</source>
      <translation>Valeurs imposées, en unités métriques, comme 'nva_rmse=0.08; density=4'. Noms : nva_rmse, vva_p95, rmsdz, precision, shift, density, spacing, consistency, tvu_a, tvu_b, bottom_density.</translation>
    </message>
    <message>
      <source>Packages of the named Python may clash with the engine's. In the Topobathy Tools options, name none, or the Python of a new virtual environment.</source>
      <translation>Des paquets du Python indiqué peuvent entrer en conflit avec ceux du moteur. Dans les options de Topobathy Tools, n'en indiquez aucun, ou celui d'un nouvel environnement virtuel.</translation>
    </message>
    <message>
      <source>Parameters that the flight cannot show</source>
      <translation>Paramètres que le vol ne peut pas montrer</translation>
    </message>
    <message>
      <source>Parts that cannot be used</source>
      <translation>Parties inutilisables</translation>
    </message>
    <message>
      <source>Passed</source>
      <translation>Réussi</translation>
    </message>
    <message>
      <source>Phase index, as for the angle</source>
      <translation>Indice de phase, comme pour l'angle</translation>
    </message>
    <message>
      <source>Pick a body of water</source>
      <translation>Choisir un plan d'eau</translation>
    </message>
    <message>
      <source>Pick a river</source>
      <translation>Choisir une rivière</translation>
    </message>
    <message>
      <source>Picked water</source>
      <translation>Eau choisie</translation>
    </message>
    <message>
      <source>Pitch correction (degrees)</source>
      <translation>Correction du tangage (degrés)</translation>
    </message>
    <message>
      <source>Point density</source>
      <translation>Densité de points</translation>
    </message>
    <message>
      <source>Point profile</source>
      <translation>Profil de points</translation>
    </message>
    <message>
      <source>Points above the water surface</source>
      <translation>Points au-dessus de la surface de l'eau</translation>
    </message>
    <message>
      <source>Points clipped from the edges of swaths</source>
      <translation>Points rognés aux bords des bandes</translation>
    </message>
    <message>
      <source>Points corrected</source>
      <translation>Points corrigés</translation>
    </message>
    <message>
      <source>Points further apart are not compared.</source>
      <translation>Les points plus éloignés ne sont pas comparés.</translation>
    </message>
    <message>
      <source>Points further from straight down become class 1 and are withheld.</source>
      <translation>Les points plus éloignés de la verticale passent en classe 1 et sont marqués comme retenus (withheld).</translation>
    </message>
    <message>
      <source>Points moved to class 17</source>
      <translation>Points passés en classe 17</translation>
    </message>
    <message>
      <source>Points moved to class 20</source>
      <translation>Points passés en classe 20</translation>
    </message>
    <message>
      <source>Points moved to class 22</source>
      <translation>Points passés en classe 22</translation>
    </message>
    <message>
      <source>Points moved to class 9</source>
      <translation>Points passés en classe 9</translation>
    </message>
    <message>
      <source>Points per m² in cells of 100 m.</source>
      <translation>Points par m² dans des cellules de 100 m.</translation>
    </message>
    <message>
      <source>Points whose class the edits changed</source>
      <translation>Points dont les modifications ont changé la classe</translation>
    </message>
    <message>
      <source>Points with a height field or Z, and optionally a type.</source>
      <translation>Points avec un champ d'altitude ou un Z, et éventuellement un type.</translation>
    </message>
    <message>
      <source>Points with no trajectory</source>
      <translation>Points sans trajectoire</translation>
    </message>
    <message>
      <source>Points with no water surface</source>
      <translation>Points sans surface d'eau</translation>
    </message>
    <message>
      <source>Polygons that partition the water, with mapped = 1 or 0.</source>
      <translation>Polygones qui partitionnent l'eau, avec mapped = 1 ou 0.</translation>
    </message>
    <message>
      <source>Polygons with a 'mapped' field of 1 or 0. Left out, coverage is derived from the points.</source>
      <translation>Polygones avec un champ 'mapped' valant 1 ou 0. À défaut, la couverture est déduite des points.</translation>
    </message>
    <message>
      <source>Polygons with from_class (empty for any) and to_class, and optionally z_min, z_max (data units) and swath. They are applied in their order.</source>
      <translation>Polygones avec from_class (vide pour toutes) et to_class, et au besoin z_min, z_max (unités des données) et swath. Ils sont appliqués dans leur ordre.</translation>
    </message>
    <message>
      <source>Positional error, for the horizontal accuracy.</source>
      <translation>Erreur de position, pour l'exactitude horizontale.</translation>
    </message>
    <message>
      <source>Positive down, in the data's height unit; NoData in voids.</source>
      <translation>Positive vers le bas, dans l'unité d'altitude des données ; NoData dans les lacunes.</translation>
    </message>
    <message>
      <source>Possible water</source>
      <translation>Eau possible</translation>
    </message>
    <message>
      <source>Possible water over the size rules</source>
      <translation>Eau possible au-dessus des règles de taille</translation>
    </message>
    <message>
      <source>Precision within each swath, and consistency between swaths, on hard level sample areas.</source>
      <translation>Précision dans chaque bande et cohérence entre bandes, sur des échantillons durs et plans.</translation>
    </message>
    <message>
      <source>Previous</source>
      <translation>Précédent</translation>
    </message>
    <message>
      <source>Process and review a survey</source>
      <translation>Traiter et contrôler un levé</translation>
    </message>
    <message>
      <source>Products</source>
      <translation>Produits</translation>
    </message>
    <message>
      <source>Products of an earlier run in it are replaced.</source>
      <translation>Les produits d'une exécution précédente y sont remplacés.</translation>
    </message>
    <message>
      <source>Profile</source>
      <translation>Profil</translation>
    </message>
    <message>
      <source>Project boundary</source>
      <translation>Limite du projet</translation>
    </message>
    <message>
      <source>Project file</source>
      <translation>Fichier de projet</translation>
    </message>
    <message>
      <source>Project name</source>
      <translation>Nom du projet</translation>
    </message>
    <message>
      <source>Pulse spacing</source>
      <translation>Espacement des impulsions</translation>
    </message>
    <message>
      <source>Pulse spacing (m)</source>
      <translation>Espacement des impulsions (m)</translation>
    </message>
    <message>
      <source>Pulses per m² in a swath</source>
      <translation>Impulsions par m² dans une bande</translation>
    </message>
    <message>
      <source>Punch list</source>
      <translation>Liste des réserves</translation>
    </message>
    <message>
      <source>Punch list…</source>
      <translation>Réserves…</translation>
    </message>
    <message>
      <source>Puts the tiles in a 'delivery' folder with DEMs, breaklines and the rest, for trying a review. Its names, formats and interpolator vary with the seed.</source>
      <translation>Place les dalles dans un dossier 'delivery' avec les MNT, les lignes de rupture et le reste, pour essayer un contrôle. Ses noms, ses formats et son interpolateur varient avec la graine.</translation>
    </message>
    <message>
      <source>QGIS project</source>
      <translation>Projet QGIS</translation>
    </message>
    <message>
      <source>QGIS's Python was not found. Name a Python 3.11 or later in the Topobathy Tools options.</source>
      <translation>Le Python de QGIS est introuvable. Indiquez un Python 3.11 ou plus récent dans les options de Topobathy Tools.</translation>
    </message>
    <message>
      <source>Quality level</source>
      <translation>Niveau de qualité</translation>
    </message>
    <message>
      <source>Quality tests</source>
      <translation>Tests de qualité</translation>
    </message>
    <message>
      <source>RMSDz after (m)</source>
      <translation>RMSDz après (m)</translation>
    </message>
    <message>
      <source>RMSDz before (m)</source>
      <translation>RMSDz avant (m)</translation>
    </message>
    <message>
      <source>RMSDz between swaths (m)</source>
      <translation>RMSDz entre bandes (m)</translation>
    </message>
    <message>
      <source>RMSDz of the worst swath pair</source>
      <translation>RMSDz de la pire paire de bandes</translation>
    </message>
    <message>
      <source>RMSDz within swaths (m)</source>
      <translation>RMSDz dans les bandes (m)</translation>
    </message>
    <message>
      <source>Radial RMSE (m)</source>
      <translation>EMQ radiale (m)</translation>
    </message>
    <message>
      <source>Raise it where sharp ridges are cut off; lower it where low objects pass for ground.</source>
      <translation>À augmenter si des crêtes vives sont coupées ; à réduire si des objets bas passent pour du sol.</translation>
    </message>
    <message>
      <source>Raw returns</source>
      <translation>Retours bruts</translation>
    </message>
    <message>
      <source>Reading the headers…</source>
      <translation>Lecture des en-têtes…</translation>
    </message>
    <message>
      <source>Reading tiles</source>
      <translation>Lecture des dalles</translation>
    </message>
    <message>
      <source>Reading water levels</source>
      <translation>Lecture des niveaux d'eau</translation>
    </message>
    <message>
      <source>Real fault</source>
      <translation>Vrai défaut</translation>
    </message>
    <message>
      <source>Reclassified tiles</source>
      <translation>Dalles reclassées</translation>
    </message>
    <message>
      <source>Reclassify by hand</source>
      <translation>Reclasser à la main</translation>
    </message>
    <message>
      <source>Reclassify ground at breaklines</source>
      <translation>Reclasser le sol aux lignes de rupture</translation>
    </message>
    <message>
      <source>Reclassify points</source>
      <translation>Reclasser des points</translation>
    </message>
    <message>
      <source>Redo</source>
      <translation>Rétablir</translation>
    </message>
    <message>
      <source>Reinstall</source>
      <translation>Réinstaller</translation>
    </message>
    <message>
      <source>Reject</source>
      <translation>Rejeter</translation>
    </message>
    <message>
      <source>Remove a body of water</source>
      <translation>Supprimer un plan d'eau</translation>
    </message>
    <message>
      <source>Remove by click</source>
      <translation>Supprimer d'un clic</translation>
    </message>
    <message>
      <source>Removed.</source>
      <translation>Supprimé.</translation>
    </message>
    <message>
      <source>Reopen</source>
      <translation>Rouvrir</translation>
    </message>
    <message>
      <source>Repeatability</source>
      <translation>Répétabilité</translation>
    </message>
    <message>
      <source>Repeatability of the noisiest swath</source>
      <translation>Répétabilité de la bande la plus bruitée</translation>
    </message>
    <message>
      <source>Report</source>
      <translation>Rapport</translation>
    </message>
    <message>
      <source>Report only</source>
      <translation>Sans verdict</translation>
    </message>
    <message>
      <source>Reprocessed trajectory</source>
      <translation>Trajectoire recalculée</translation>
    </message>
    <message>
      <source>Result folder</source>
      <translation>Dossier de résultats</translation>
    </message>
    <message>
      <source>Review a delivery</source>
      <translation>Contrôler une livraison</translation>
    </message>
    <message>
      <source>River, lake and tidal shore</source>
      <translation>Rivière, lac et rivage à marée</translation>
    </message>
    <message>
      <source>Roll correction (degrees)</source>
      <translation>Correction du roulis (degrés)</translation>
    </message>
    <message>
      <source>Run</source>
      <translation>Exécuter</translation>
    </message>
    <message>
      <source>Run a survey or a tool, or open a result folder.</source>
      <translation>Exécutez un levé ou un outil, ou ouvrez un dossier de résultats.</translation>
    </message>
    <message>
      <source>Run a survey, or open a result folder.</source>
      <translation>Traitez un levé, ou ouvrez un dossier de résultats.</translation>
    </message>
    <message>
      <source>SBET, TerraScan's .trj, or text with a time, a position and a height; or a folder of such files.</source>
      <translation>SBET, .trj de TerraScan, ou texte avec un temps, une position et une altitude ; ou un dossier de tels fichiers.</translation>
    </message>
    <message>
      <source>Salinity (‰)</source>
      <translation>Salinité (‰)</translation>
    </message>
    <message>
      <source>Sample areas</source>
      <translation>Zones d'échantillon</translation>
    </message>
    <message>
      <source>Sampling a raster</source>
      <translation>Échantillonnage d'un raster</translation>
    </message>
    <message>
      <source>Sampling the land</source>
      <translation>Échantillonnage des terres</translation>
    </message>
    <message>
      <source>Save</source>
      <translation>Enregistrer</translation>
    </message>
    <message>
      <source>Save and stop</source>
      <translation>Enregistrer et terminer</translation>
    </message>
    <message>
      <source>Saved {0}.</source>
      <translation>{0} est enregistré.</translation>
    </message>
    <message>
      <source>Saves the open and confirmed issues for the vendor.</source>
      <translation>Enregistre les anomalies ouvertes et confirmées pour le prestataire.</translation>
    </message>
    <message>
      <source>Saving</source>
      <translation>Enregistrement</translation>
    </message>
    <message>
      <source>Say why the void is excused. The report gives your reason.</source>
      <translation>Dites pourquoi la lacune est admise. Le rapport donne votre motif.</translation>
    </message>
    <message>
      <source>Scores</source>
      <translation>Bilan</translation>
    </message>
    <message>
      <source>Scratch folder</source>
      <translation>Dossier de travail</translation>
    </message>
    <message>
      <source>Searching the DEM</source>
      <translation>Examen du MNT</translation>
    </message>
    <message>
      <source>Secchi depth (m)</source>
      <translation>Profondeur de Secchi (m)</translation>
    </message>
    <message>
      <source>Seed</source>
      <translation>Graine</translation>
    </message>
    <message>
      <source>Select in the profile</source>
      <translation>Choisir dans le profil</translation>
    </message>
    <message>
      <source>Select several rows to mark them together.</source>
      <translation>Sélectionnez plusieurs lignes pour les marquer ensemble.</translation>
    </message>
    <message>
      <source>Self-test</source>
      <translation>Autotest</translation>
    </message>
    <message>
      <source>Sensor</source>
      <translation>Capteur</translation>
    </message>
    <message>
      <source>Set it when the heights are not in the data's unit.</source>
      <translation>À régler si les altitudes ne sont pas dans l'unité des données.</translation>
    </message>
    <message>
      <source>Sets the default cell size.</source>
      <translation>Fixe la taille de cellule par défaut.</translation>
    </message>
    <message>
      <source>Settings</source>
      <translation>Paramètres</translation>
    </message>
    <message>
      <source>Severity</source>
      <translation>Gravité</translation>
    </message>
    <message>
      <source>Shaping the land</source>
      <translation>Modelage du terrain</translation>
    </message>
    <message>
      <source>Shift arrows</source>
      <translation>Flèches de décalage</translation>
    </message>
    <message>
      <source>Shifts between swaths</source>
      <translation>Décalages entre bandes</translation>
    </message>
    <message>
      <source>Show</source>
      <translation>Afficher</translation>
    </message>
    <message>
      <source>Simulate a survey</source>
      <translation>Simuler un levé</translation>
    </message>
    <message>
      <source>Simulated survey</source>
      <translation>Levé simulé</translation>
    </message>
    <message>
      <source>Size (m)</source>
      <translation>Taille (m)</translation>
    </message>
    <message>
      <source>Smaller voids count as mapped.</source>
      <translation>Les lacunes plus petites comptent comme levées.</translation>
    </message>
    <message>
      <source>Smallest difference (m)</source>
      <translation>Plus petite différence (m)</translation>
    </message>
    <message>
      <source>Smallest island to keep (m²)</source>
      <translation>Plus petite île à conserver (m²)</translation>
    </message>
    <message>
      <source>Smallest lake to flatten (m²)</source>
      <translation>Plus petit lac à aplanir (m²)</translation>
    </message>
    <message>
      <source>Smallest pit or bird (m)</source>
      <translation>Plus petit trou ou pic (m)</translation>
    </message>
    <message>
      <source>Smallest seam or step (m)</source>
      <translation>Plus petit raccord ou marche (m)</translation>
    </message>
    <message>
      <source>Smallest void (m²)</source>
      <translation>Plus petite lacune (m²)</translation>
    </message>
    <message>
      <source>Smooth-surface repeatability</source>
      <translation>Répétabilité sur surface lisse</translation>
    </message>
    <message>
      <source>Smooth-surface repeatability, RMSDz</source>
      <translation>Répétabilité sur surface lisse, RMSDz</translation>
    </message>
    <message>
      <source>Sorts classes 0, 1 and 2 into ground (2), withheld low and high noise (7, 18) and the rest (1), by a morphological filter whose ground grows back up to cliffs and crests. Other classes are kept.</source>
      <translation>Répartit les classes 0, 1 et 2 en sol (2), bruit bas et haut retenu (7, 18) et reste (1), par un filtre morphologique dont le sol est prolongé jusqu'aux falaises et aux crêtes. Les autres classes sont conservées.</translation>
    </message>
    <message>
      <source>Spatial distribution</source>
      <translation>Répartition spatiale</translation>
    </message>
    <message>
      <source>Spatial distribution of the worst swath (%)</source>
      <translation>Répartition spatiale de la pire bande (%)</translation>
    </message>
    <message>
      <source>Splits the green returns from water into surface (41), column (45) and bottom (40), before or after refraction. Where the bottom is too deep to see, it finds none.</source>
      <translation>Répartit les retours verts de l'eau en surface (41), colonne (45) et fond (40), avant ou après la réfraction. Là où le fond est trop profond pour être vu, aucun n'est trouvé.</translation>
    </message>
    <message>
      <source>Start and end are GPS times; heights are in metres, speeds in m/s and courses in degrees from true north.</source>
      <translation>Le début et la fin sont en temps GPS ; les hauteurs en mètres, les vitesses en m/s et les routes en degrés depuis le nord vrai.</translation>
    </message>
    <message>
      <source>Starts the engine and its workers, makes a small DEM, cancels a job and rewrites an open output. Attach its report to a bug report.</source>
      <translation>Démarre le moteur et ses processus, crée un petit MNT, annule une tâche et réécrit une sortie ouverte. Joignez son rapport à tout signalement d'anomalie.</translation>
    </message>
    <message>
      <source>Steep check-point sites</source>
      <translation>Points de contrôle en forte pente</translation>
    </message>
    <message>
      <source>Steps in the water that the points do not place</source>
      <translation>Chutes du niveau d'eau que les points ne situent pas</translation>
    </message>
    <message>
      <source>Summary</source>
      <translation>Résumé</translation>
    </message>
    <message>
      <source>Surface points</source>
      <translation>Points de surface</translation>
    </message>
    <message>
      <source>Surfaces and footprints</source>
      <translation>Surfaces et emprises</translation>
    </message>
    <message>
      <source>Survey</source>
      <translation>Levé</translation>
    </message>
    <message>
      <source>Survey points</source>
      <translation>Points levés</translation>
    </message>
    <message>
      <source>Swath</source>
      <translation>Bande</translation>
    </message>
    <message>
      <source>Swath b minus swath a in metres, with standard errors. What the terrain cannot show is null.</source>
      <translation>Bande b moins bande a, en mètres, avec les erreurs types. Ce que le terrain ne peut pas montrer reste vide.</translation>
    </message>
    <message>
      <source>Swath offsets</source>
      <translation>Décalages des bandes</translation>
    </message>
    <message>
      <source>Swath overlap RMSDz</source>
      <translation>RMSDz en recouvrement de bandes</translation>
    </message>
    <message>
      <source>Swath pairs</source>
      <translation>Paires de bandes</translation>
    </message>
    <message>
      <source>Swath separation</source>
      <translation>Écart entre bandes</translation>
    </message>
    <message>
      <source>Swath separation image</source>
      <translation>Image d'écart entre bandes</translation>
    </message>
    <message>
      <source>Swath shifts</source>
      <translation>Décalages des bandes</translation>
    </message>
    <message>
      <source>Swaths</source>
      <translation>Bandes</translation>
    </message>
    <message>
      <source>Swaths overlap by a third.</source>
      <translation>Les bandes se recouvrent d'un tiers.</translation>
    </message>
    <message>
      <source>Tables</source>
      <translation>Tableaux</translation>
    </message>
    <message>
      <source>Take as water</source>
      <translation>Ajouter à l'eau</translation>
    </message>
    <message>
      <source>Takes the last edit back.</source>
      <translation>Annule la dernière modification.</translation>
    </message>
    <message>
      <source>Takes the mark back.</source>
      <translation>Retire la marque.</translation>
    </message>
    <message>
      <source>Takes the marks on issues, the excused voids and the dismissed water of a result folder into its scores, verdict and report. No point is read, and no measured figure changes.</source>
      <translation>Reporte les marques des anomalies, les lacunes admises et l'eau écartée d'un dossier de résultats dans son bilan, son verdict et son rapport. Aucun point n'est lu et aucune valeur mesurée ne change.</translation>
    </message>
    <message>
      <source>Telling rivers from lakes</source>
      <translation>Distinction des rivières et des lacs</translation>
    </message>
    <message>
      <source>Telling the rasters apart</source>
      <translation>Identification des rasters</translation>
    </message>
    <message>
      <source>Tells green from infrared: 'channel=0,2', 'user_data=10', 'swath=100-199' or 'file=*green*'.</source>
      <translation>Distingue le vert de l'infrarouge : 'channel=0,2', 'user_data=10', 'swath=100-199' ou 'file=*green*'.</translation>
    </message>
    <message>
      <source>Terrain slope (rise over run)</source>
      <translation>Pente du terrain (dénivelé sur distance)</translation>
    </message>
    <message>
      <source>Test</source>
      <translation>Test</translation>
    </message>
    <message>
      <source>Tested beside the points, or alone.</source>
      <translation>Testé avec les points, ou seul.</translation>
    </message>
    <message>
      <source>Testing check points</source>
      <translation>Test des points de contrôle</translation>
    </message>
    <message>
      <source>Testing the engine</source>
      <translation>Test du moteur</translation>
    </message>
    <message>
      <source>Testing the spatial distribution</source>
      <translation>Test de la répartition spatiale</translation>
    </message>
    <message>
      <source>Tests</source>
      <translation>Tests</translation>
    </message>
    <message>
      <source>Text or Excel, in the data's CRS and units unless stated otherwise.</source>
      <translation>Texte ou Excel, dans le SCR et les unités des données sauf indication contraire.</translation>
    </message>
    <message>
      <source>That water is in the layer already.</source>
      <translation>Cette eau est déjà dans la couche.</translation>
    </message>
    <message>
      <source>The 3D lines enforced under bridges.</source>
      <translation>Les lignes 3D imposées sous les ponts.</translation>
    </message>
    <message>
      <source>The 3D water polygons to check.</source>
      <translation>Les polygones d'eau 3D à vérifier.</translation>
    </message>
    <message>
      <source>The USGS level whose limits the results are judged by. It also sets the default cell size.</source>
      <translation>Le niveau USGS dont les limites servent à juger les résultats. Il fixe aussi la taille de cellule par défaut.</translation>
    </message>
    <message>
      <source>The USGS rule is 1 acre.</source>
      <translation>La règle USGS est de 1 acre.</translation>
    </message>
    <message>
      <source>The USGS rule is 2 acres.</source>
      <translation>La règle USGS est de 2 acres.</translation>
    </message>
    <message>
      <source>The USGS rule is a nominal 30 m.</source>
      <translation>La règle USGS est de 30 m nominaux.</translation>
    </message>
    <message>
      <source>The area that was surveyed, with its water.</source>
      <translation>La zone levée, avec son eau.</translation>
    </message>
    <message>
      <source>The colours over intensity.</source>
      <translation>Les couleurs sur l'intensité.</translation>
    </message>
    <message>
      <source>The copies, under their input names.</source>
      <translation>Les copies, sous leurs noms d'origine.</translation>
    </message>
    <message>
      <source>The date, lines and times of each flight.</source>
      <translation>La date, les lignes et les heures de chaque vol.</translation>
    </message>
    <message>
      <source>The delivered GeoPackage. Checked for its name, fields, types and precision.</source>
      <translation>Le GeoPackage livré. Son nom, ses champs, ses types et sa précision sont vérifiés.</translation>
    </message>
    <message>
      <source>The engine could not be installed: {0}</source>
      <translation>Le moteur n'a pas pu être installé : {0}</translation>
    </message>
    <message>
      <source>The engine is installed, but failed its self-test. The report is {0}.</source>
      <translation>Le moteur est installé, mais son autotest a échoué. Le rapport est {0}.</translation>
    </message>
    <message>
      <source>The engine is not installed. Press 'Install the engine' in the Topobathy Tools panel, or run topobathy:installengine.</source>
      <translation>Le moteur n'est pas installé. Cliquez sur « Installer le moteur » dans le panneau Topobathy Tools, ou exécutez topobathy:installengine.</translation>
    </message>
    <message>
      <source>The engine is ready.</source>
      <translation>Le moteur est prêt.</translation>
    </message>
    <message>
      <source>The engine needs its Python packages: a download of about 250 MB, kept in your QGIS profile.</source>
      <translation>Le moteur a besoin de ses paquets Python : un téléchargement d'environ 250 Mo, conservé dans votre profil QGIS.</translation>
    </message>
    <message>
      <source>The engine's packages are not available for {0}.</source>
      <translation>Les paquets du moteur ne sont pas disponibles pour {0}.</translation>
    </message>
    <message>
      <source>The folder that the vendor sent</source>
      <translation>Le dossier envoyé par le prestataire</translation>
    </message>
    <message>
      <source>The format of the tiles that rasters are cut into.</source>
      <translation>Le format des dalles issues du découpage des rasters.</translation>
    </message>
    <message>
      <source>The ground to check against when there are no points.</source>
      <translation>Le sol de référence en l'absence de points.</translation>
    </message>
    <message>
      <source>The highest point in each cell: a DSM without noise, and the USGS maximum surface height raster, which shows every point that is not withheld.</source>
      <translation>Le point le plus haut de chaque cellule : un MNS sans bruit, et le raster USGS de hauteur maximale, qui montre tout point non écarté.</translation>
    </message>
    <message>
      <source>The horizontal error to expect from flying height and sensor errors, by the ASPRS formula.</source>
      <translation>L'erreur horizontale attendue d'après la hauteur de vol et les erreurs des capteurs, selon la formule ASPRS.</translation>
    </message>
    <message>
      <source>The horizontal shift of each pair, enlarged.</source>
      <translation>Le décalage horizontal de chaque paire, agrandi.</translation>
    </message>
    <message>
      <source>The layer could not be changed. It may be read-only.</source>
      <translation>La couche n'a pas pu être modifiée. Elle est peut-être en lecture seule.</translation>
    </message>
    <message>
      <source>The layer is being edited. Save its edits to keep the change.</source>
      <translation>La couche est en cours d'édition. Enregistrez-la pour garder le changement.</translation>
    </message>
    <message>
      <source>The layer is not in the project. Choose it above to load it.</source>
      <translation>La couche n'est pas dans le projet. Choisissez-la ci-dessus pour la charger.</translation>
    </message>
    <message>
      <source>The layers Waterbodies, Rivers, Ocean and Centerline, with Z and M.</source>
      <translation>Les couches Waterbodies, Rivers, Ocean et Centerline, avec Z et M.</translation>
    </message>
    <message>
      <source>The limits for submerged points. Confirm the QL figures against your contract.</source>
      <translation>Les limites pour les points immergés. Confirmez les valeurs QL avec votre contrat.</translation>
    </message>
    <message>
      <source>The mean height difference between each point and the nearest point of every other flight line.</source>
      <translation>L'écart moyen d'altitude entre chaque point et le point le plus proche de chaque autre ligne de vol.</translation>
    </message>
    <message>
      <source>The number of points in each class.</source>
      <translation>Le nombre de points de chaque classe.</translation>
    </message>
    <message>
      <source>The one that placed the points, with roll, pitch and heading. Left out, the points must carry the sensor's pose in extra bytes.</source>
      <translation>Celle qui a placé les points, avec roulis, tangage et cap. À défaut, les points doivent porter la position et l'attitude du capteur en octets supplémentaires.</translation>
    </message>
    <message>
      <source>The open and confirmed issues for the vendor, major ones first. Name a .csv for a spreadsheet.</source>
      <translation>Les anomalies ouvertes et confirmées, pour le prestataire, les majeures d'abord. Indiquez un .csv pour un tableur.</translation>
    </message>
    <message>
      <source>The path of the QGIS profile is too long. Enable long paths in Windows, or start QGIS with --profiles-path and a short folder.</source>
      <translation>Le chemin du profil QGIS est trop long. Activez les chemins longs dans Windows, ou lancez QGIS avec --profiles-path et un dossier au chemin court.</translation>
    </message>
    <message>
      <source>The point clouds in the project</source>
      <translation>Les nuages de points du projet</translation>
    </message>
    <message>
      <source>The points along a line, with their distance along it, height, class and swath.</source>
      <translation>Les points le long d'une ligne, avec leur distance sur celle-ci, leur altitude, leur classe et leur bande.</translation>
    </message>
    <message>
      <source>The relative accuracy of each line.</source>
      <translation>L'exactitude relative de chaque ligne.</translation>
    </message>
    <message>
      <source>The results are up to date.</source>
      <translation>Les résultats sont à jour.</translation>
    </message>
    <message>
      <source>The same seed gives the same survey.</source>
      <translation>La même graine donne le même levé.</translation>
    </message>
    <message>
      <source>The same, interpolated across the voids.</source>
      <translation>Le même, interpolé à travers les lacunes.</translation>
    </message>
    <message>
      <source>The scores and the report do not follow the marks yet.</source>
      <translation>Le bilan et le rapport ne suivent pas encore les marques.</translation>
    </message>
    <message>
      <source>The self-test failed. The report is {0}.</source>
      <translation>L'autotest a échoué. Le rapport est {0}.</translation>
    </message>
    <message>
      <source>The self-test passed. The report is {0}.</source>
      <translation>L'autotest a réussi. Le rapport est {0}.</translation>
    </message>
    <message>
      <source>The share of pulses with a column return.</source>
      <translation>La part des impulsions ayant un retour de colonne.</translation>
    </message>
    <message>
      <source>The side of the square survey.</source>
      <translation>Le côté du levé carré.</translation>
    </message>
    <message>
      <source>The step of the table.</source>
      <translation>Le pas du tableau.</translation>
    </message>
    <message>
      <source>The system's; needs 16 bytes for each point</source>
      <translation>Celui du système ; il faut 16 octets par point</translation>
    </message>
    <message>
      <source>The tiles are in its 'tiles' folder.</source>
      <translation>Les dalles sont dans son dossier 'tiles'.</translation>
    </message>
    <message>
      <source>The title of the report.</source>
      <translation>Le titre du rapport.</translation>
    </message>
    <message>
      <source>The trajectory's heights minus those of the points' datum. Empty finds it from the pulses.</source>
      <translation>Les hauteurs de la trajectoire moins celles du référentiel des points. Vide, elle est déduite des impulsions.</translation>
    </message>
    <message>
      <source>The water that was being outlined was not added.</source>
      <translation>L'eau dont le contour était en cours de tracé n'a pas été ajoutée.</translation>
    </message>
    <message>
      <source>They need Windows with an x86-64 Python, macOS 12 or later, or x86-64 or ARM64 Linux with glibc 2.28 or later. Elsewhere, name a Python that already has them in the Topobathy Tools options.</source>
      <translation>Il leur faut Windows avec un Python x86-64, macOS 12 ou ultérieur, ou Linux x86-64 ou ARM64 avec glibc 2.28 ou ultérieure. Ailleurs, indiquez dans les options de Topobathy Tools un Python qui les possède déjà.</translation>
    </message>
    <message>
      <source>This folder has no water layer. Run the survey again to get one.</source>
      <translation>Ce dossier n'a pas de couche d'eau. Relancez le traitement du levé pour en obtenir une.</translation>
    </message>
    <message>
      <source>This survey takes its edits from {0}. Add yours there.</source>
      <translation>Ce levé prend ses modifications dans {0}. Ajoutez-y les vôtres.</translation>
    </message>
    <message>
      <source>Three rising values that part green, yellow, orange and red. Empty follows the quality level: 0.08, 0.16, 0.24 at QL1 and QL2.</source>
      <translation>Trois valeurs croissantes qui séparent le vert, le jaune, l'orange et le rouge. Vide : selon le niveau de qualité, soit 0.08, 0.16, 0.24 en QL1 et QL2.</translation>
    </message>
    <message>
      <source>Tide (m)</source>
      <translation>Marée (m)</translation>
    </message>
    <message>
      <source>Tile and swath footprints</source>
      <translation>Emprises des dalles et des bandes</translation>
    </message>
    <message>
      <source>Tile index</source>
      <translation>Index des dalles</translation>
    </message>
    <message>
      <source>Tiles</source>
      <translation>Dalles</translation>
    </message>
    <message>
      <source>Tiles that the DEM falls short of</source>
      <translation>Dalles que le MNT ne couvre pas entièrement</translation>
    </message>
    <message>
      <source>Topobathy</source>
      <translation>Topobathymétrique</translation>
    </message>
    <message>
      <source>Topobathy DEM</source>
      <translation>MNT topobathymétrique</translation>
    </message>
    <message>
      <source>Topobathy DEM difference</source>
      <translation>Écart du MNT topobathymétrique</translation>
    </message>
    <message>
      <source>Topobathy DEM, clipped</source>
      <translation>MNT topobathymétrique, découpé</translation>
    </message>
    <message>
      <source>Topobathy DEM, unclipped</source>
      <translation>MNT topobathymétrique, non découpé</translation>
    </message>
    <message>
      <source>Trajectory</source>
      <translation>Trajectoire</translation>
    </message>
    <message>
      <source>Triangulates bottom points with shore ground and splits the water into mapped areas and voids.</source>
      <translation>Triangule les points de fond avec le sol des rives et partage l'eau en zones levées et en lacunes.</translation>
    </message>
    <message>
      <source>Try again</source>
      <translation>Réessayer</translation>
    </message>
    <message>
      <source>Turbidity</source>
      <translation>Turbidité</translation>
    </message>
    <message>
      <source>Type</source>
      <translation>Type</translation>
    </message>
    <message>
      <source>US survey feet</source>
      <translation>Pieds d'arpentage US</translation>
    </message>
    <message>
      <source>USGS GeoPackage</source>
      <translation>GeoPackage USGS</translation>
    </message>
    <message>
      <source>USGS rules for formats</source>
      <translation>Règles de format de l'USGS</translation>
    </message>
    <message>
      <source>Unclassified</source>
      <translation>Non classé</translation>
    </message>
    <message>
      <source>Unclassified and unrefracted, with waves and two tides.</source>
      <translation>Non classés et non corrigés de la réfraction, avec des vagues et deux marées.</translation>
    </message>
    <message>
      <source>Unclipped topobathy DEM</source>
      <translation>MNT topobathymétrique non découpé</translation>
    </message>
    <message>
      <source>Undo</source>
      <translation>Annuler l'action</translation>
    </message>
    <message>
      <source>Unit</source>
      <translation>Unité</translation>
    </message>
    <message>
      <source>Unit of check point heights</source>
      <translation>Unité des altitudes des points de contrôle</translation>
    </message>
    <message>
      <source>Unit of heights</source>
      <translation>Unité des altitudes</translation>
    </message>
    <message>
      <source>Unit or datum mix-ups</source>
      <translation>Confusions d'unité ou de référentiel</translation>
    </message>
    <message>
      <source>Units</source>
      <translation>Unités</translation>
    </message>
    <message>
      <source>Unreadable files</source>
      <translation>Fichiers illisibles</translation>
    </message>
    <message>
      <source>Update</source>
      <translation>Mettre à jour</translation>
    </message>
    <message>
      <source>Update a survey</source>
      <translation>Mettre à jour un levé</translation>
    </message>
    <message>
      <source>Update at once</source>
      <translation>Mettre à jour aussitôt</translation>
    </message>
    <message>
      <source>Updating…</source>
      <translation>Mise à jour…</translation>
    </message>
    <message>
      <source>Utilities</source>
      <translation>Utilitaires</translation>
    </message>
    <message>
      <source>VVA 95th percentile (m)</source>
      <translation>95e centile VVA (m)</translation>
    </message>
    <message>
      <source>VVA 95th percentile, DEM</source>
      <translation>95e centile VVA, MNT</translation>
    </message>
    <message>
      <source>VVA 95th percentile, cloud</source>
      <translation>95e centile VVA, nuage</translation>
    </message>
    <message>
      <source>VVA RMSE, DEM</source>
      <translation>EMQ VVA, MNT</translation>
    </message>
    <message>
      <source>VVA RMSE, cloud</source>
      <translation>EMQ VVA, nuage</translation>
    </message>
    <message>
      <source>VVA points</source>
      <translation>Points VVA</translation>
    </message>
    <message>
      <source>Value</source>
      <translation>Valeur</translation>
    </message>
    <message>
      <source>Vector format</source>
      <translation>Format des vecteurs</translation>
    </message>
    <message>
      <source>Vendor's delivery</source>
      <translation>Livraison d'un prestataire</translation>
    </message>
    <message>
      <source>Verdict</source>
      <translation>Verdict</translation>
    </message>
    <message>
      <source>Vertical RMSE of the check survey (m)</source>
      <translation>EMQ verticale du levé de contrôle (m)</translation>
    </message>
    <message>
      <source>Vertical limit (m)</source>
      <translation>Limite verticale (m)</translation>
    </message>
    <message>
      <source>Void mask</source>
      <translation>Masque des lacunes</translation>
    </message>
    <message>
      <source>Voids filled in the clipped DEM</source>
      <translation>Lacunes comblées dans le MNT découpé</translation>
    </message>
    <message>
      <source>Voids on land</source>
      <translation>Lacunes à terre</translation>
    </message>
    <message>
      <source>Water</source>
      <translation>Eau</translation>
    </message>
    <message>
      <source>Water and bottom classes</source>
      <translation>Classes d'eau et de fond</translation>
    </message>
    <message>
      <source>Water depth</source>
      <translation>Profondeur d'eau</translation>
    </message>
    <message>
      <source>Water level</source>
      <translation>Niveau d'eau</translation>
    </message>
    <message>
      <source>Water level (data units)</source>
      <translation>Niveau d'eau (unités des données)</translation>
    </message>
    <message>
      <source>Water mapped (%)</source>
      <translation>Eau levée (%)</translation>
    </message>
    <message>
      <source>Water polygons</source>
      <translation>Polygones d'eau</translation>
    </message>
    <message>
      <source>Water surface</source>
      <translation>Surface de l’eau</translation>
    </message>
    <message>
      <source>Water surface minus bottom, with the mapped share of each depth band.</source>
      <translation>Surface de l'eau moins le fond, avec la part levée de chaque tranche de profondeur.</translation>
    </message>
    <message>
      <source>Water surface model</source>
      <translation>Modèle de surface de l'eau</translation>
    </message>
    <message>
      <source>Water surface raster</source>
      <translation>Raster de surface de l'eau</translation>
    </message>
    <message>
      <source>Water temperature (°C)</source>
      <translation>Température de l'eau (°C)</translation>
    </message>
    <message>
      <source>Water that is not flattened to its breakline</source>
      <translation>Eau non aplanie à sa ligne de rupture</translation>
    </message>
    <message>
      <source>Water that misfits its level</source>
      <translation>Eau qui s'écarte de son niveau</translation>
    </message>
    <message>
      <source>Water type field</source>
      <translation>Champ du type d'eau</translation>
    </message>
    <message>
      <source>Water under a triangle with a longer edge is void.</source>
      <translation>L'eau sous un triangle à l'arête plus longue est une lacune.</translation>
    </message>
    <message>
      <source>Wave height (m)</source>
      <translation>Hauteur des vagues (m)</translation>
    </message>
    <message>
      <source>What a departure counts as, where it changes no height or position.</source>
      <translation>Ce que vaut un écart qui ne change ni altitude ni position.</translation>
    </message>
    <message>
      <source>What may be water but was not taken, with its confidence and the reason.</source>
      <translation>Ce qui peut être de l'eau mais n'a pas été retenu, avec sa confiance et la raison.</translation>
    </message>
    <message>
      <source>What the class numbers mean. Classes of unknown meaning are reported and treated as unclassified.</source>
      <translation>La signification des numéros de classe. Les classes inconnues sont signalées et traitées comme non classées.</translation>
    </message>
    <message>
      <source>What was taken for what</source>
      <translation>Éléments reconnus</translation>
    </message>
    <message>
      <source>What was tried, and on what system.</source>
      <translation>Ce qui a été essayé, et sur quel système.</translation>
    </message>
    <message>
      <source>Where names do not tell: an order such as PNEZD, or 'x=East; y=North; z=Height; id=Name; type=Use; cover=Land'.</source>
      <translation>Si les noms ne suffisent pas : un ordre comme PNEZD, ou 'x=East; y=North; z=Height; id=Name; type=Use; cover=Land'.</translation>
    </message>
    <message>
      <source>Where swaths saw different water levels, keeps the lower and moves the water points of the others to class 22.</source>
      <translation>Là où les bandes ont vu des niveaux d'eau différents, garde le plus bas et passe les points d'eau des autres en classe 22.</translation>
    </message>
    <message>
      <source>Who made the data, for the FGDC metadata.</source>
      <translation>Qui a produit les données, pour les métadonnées FGDC.</translation>
    </message>
    <message>
      <source>Whole survey</source>
      <translation>Levé complet</translation>
    </message>
    <message>
      <source>Widest building (m)</source>
      <translation>Bâtiment le plus large (m)</translation>
    </message>
    <message>
      <source>Width (m)</source>
      <translation>Largeur (m)</translation>
    </message>
    <message>
      <source>With file, points and empty.</source>
      <translation>Avec file, points et empty.</translation>
    </message>
    <message>
      <source>With id, group, dz_cloud, dz_dem and status.</source>
      <translation>Avec id, group, dz_cloud, dz_dem et status.</translation>
    </message>
    <message>
      <source>With planted faults</source>
      <translation>Avec des défauts introduits</translation>
    </message>
    <message>
      <source>With swath, points, start and end (GPS time).</source>
      <translation>Avec swath, points, start et end (temps GPS).</translation>
    </message>
    <message>
      <source>With swath_a, swath_b, mean_dz, rmsdz and cells.</source>
      <translation>Avec swath_a, swath_b, mean_dz, rmsdz et cells.</translation>
    </message>
    <message>
      <source>With tiles, each line is one swath and its height is above the ground. Without, the lines are the straight stretches.</source>
      <translation>Avec des dalles, chaque ligne est une bande et sa hauteur est prise au-dessus du sol. Sans dalles, les lignes sont les tronçons droits.</translation>
    </message>
    <message>
      <source>Worker processes</source>
      <translation>Processus de calcul</translation>
    </message>
    <message>
      <source>Workflows</source>
      <translation>Chaînes de traitement</translation>
    </message>
    <message>
      <source>Write tiles or clip swath edges…</source>
      <translation>Écrire les dalles ou rogner les bandes…</translation>
    </message>
    <message>
      <source>Write tiles with ignored ground</source>
      <translation>Écrire les dalles avec le sol ignoré</translation>
    </message>
    <message>
      <source>Write world files</source>
      <translation>Écrire les fichiers de calage</translation>
    </message>
    <message>
      <source>Writes a folder of tiles with a VRT beside each raster. Must be a whole number of cells.</source>
      <translation>Écrit un dossier de dalles et un VRT à côté de chaque raster. Doit être un nombre entier de cellules.</translation>
    </message>
    <message>
      <source>Writing rasters</source>
      <translation>Écriture des rasters</translation>
    </message>
    <message>
      <source>Writing the report</source>
      <translation>Écriture du rapport</translation>
    </message>
    <message>
      <source>Writing tiles</source>
      <translation>Écriture des dalles</translation>
    </message>
    <message>
      <source>Written when green points are told apart.</source>
      <translation>Écrite quand les points verts sont distingués.</translation>
    </message>
    <message>
      <source>X (data units)</source>
      <translation>X (unités des données)</translation>
    </message>
    <message>
      <source>Y (data units)</source>
      <translation>Y (unités des données)</translation>
    </message>
    <message>
      <source>Your reason</source>
      <translation>Votre motif</translation>
    </message>
    <message>
      <source>Your saved edits are not in the results yet.</source>
      <translation>Vos modifications enregistrées ne sont pas encore dans les résultats.</translation>
    </message>
    <message>
      <source>accepted</source>
      <translation>acceptée</translation>
    </message>
    <message>
      <source>accepted as a fault</source>
      <translation>défaut confirmé</translation>
    </message>
    <message>
      <source>bottom</source>
      <translation>fond</translation>
    </message>
    <message>
      <source>boundary</source>
      <translation>eau limitrophe</translation>
    </message>
    <message>
      <source>bridge deck</source>
      <translation>tablier de pont</translation>
    </message>
    <message>
      <source>bridge line</source>
      <translation>ligne de pont</translation>
    </message>
    <message>
      <source>building</source>
      <translation>bâtiment</translation>
    </message>
    <message>
      <source>cells</source>
      <translation>cellules</translation>
    </message>
    <message>
      <source>centreline</source>
      <translation>axe</translation>
    </message>
    <message>
      <source>decks</source>
      <translation>tabliers</translation>
    </message>
    <message>
      <source>empty</source>
      <translation>vide</translation>
    </message>
    <message>
      <source>excused</source>
      <translation>admise</translation>
    </message>
    <message>
      <source>excused: {0}</source>
      <translation>admises : {0}</translation>
    </message>
    <message>
      <source>fail</source>
      <translation>échec</translation>
    </message>
    <message>
      <source>failed tests: {0}</source>
      <translation>tests en échec : {0}</translation>
    </message>
    <message>
      <source>files</source>
      <translation>fichiers</translation>
    </message>
    <message>
      <source>flight line</source>
      <translation>ligne de vol</translation>
    </message>
    <message>
      <source>ground</source>
      <translation>sol</translation>
    </message>
    <message>
      <source>high noise</source>
      <translation>bruit haut</translation>
    </message>
    <message>
      <source>hillshade</source>
      <translation>ombrage</translation>
    </message>
    <message>
      <source>key tests not made: {0}</source>
      <translation>tests clés non faits : {0}</translation>
    </message>
    <message>
      <source>lake</source>
      <translation>lac</translation>
    </message>
    <message>
      <source>low noise</source>
      <translation>bruit bas</translation>
    </message>
    <message>
      <source>m of edge</source>
      <translation>m de rive</translation>
    </message>
    <message>
      <source>macOS lets {0} load only modules that carry its own signature.</source>
      <translation>macOS ne laisse {0} charger que des modules portant sa propre signature.</translation>
    </message>
    <message>
      <source>major</source>
      <translation>majeure</translation>
    </message>
    <message>
      <source>major issues: {0}</source>
      <translation>anomalies majeures : {0}</translation>
    </message>
    <message>
      <source>mapped</source>
      <translation>levé</translation>
    </message>
    <message>
      <source>minor</source>
      <translation>mineure</translation>
    </message>
    <message>
      <source>minor issues: {0}</source>
      <translation>anomalies mineures : {0}</translation>
    </message>
    <message>
      <source>m²</source>
      <translation>m²</translation>
    </message>
    <message>
      <source>no</source>
      <translation>non</translation>
    </message>
    <message>
      <source>no record of the evidence</source>
      <translation>preuves non consignées</translation>
    </message>
    <message>
      <source>not flattened</source>
      <translation>non aplani</translation>
    </message>
    <message>
      <source>not tested</source>
      <translation>non testé</translation>
    </message>
    <message>
      <source>not water</source>
      <translation>pas de l'eau</translation>
    </message>
    <message>
      <source>open</source>
      <translation>ouverte</translation>
    </message>
    <message>
      <source>open, major</source>
      <translation>ouverte, majeure</translation>
    </message>
    <message>
      <source>open, minor</source>
      <translation>ouverte, mineure</translation>
    </message>
    <message>
      <source>or a text or Excel file</source>
      <translation>ou un fichier texte ou Excel</translation>
    </message>
    <message>
      <source>over the limit</source>
      <translation>au-delà de la limite</translation>
    </message>
    <message>
      <source>over the size rules</source>
      <translation>au-dessus des règles de taille</translation>
    </message>
    <message>
      <source>parts</source>
      <translation>parties</translation>
    </message>
    <message>
      <source>pass</source>
      <translation>conforme</translation>
    </message>
    <message>
      <source>patches</source>
      <translation>placettes</translation>
    </message>
    <message>
      <source>pip cannot use a SOCKS proxy. Use an HTTP proxy or an offline wheel folder.</source>
      <translation>pip ne peut pas utiliser un proxy SOCKS. Utilisez un proxy HTTP ou un dossier de wheels hors ligne.</translation>
    </message>
    <message>
      <source>points</source>
      <translation>points</translation>
    </message>
    <message>
      <source>rejected</source>
      <translation>rejetée</translation>
    </message>
    <message>
      <source>rejected as a false alarm</source>
      <translation>fausse alerte</translation>
    </message>
    <message>
      <source>reported</source>
      <translation>indicatif</translation>
    </message>
    <message>
      <source>review</source>
      <translation>à revoir</translation>
    </message>
    <message>
      <source>river</source>
      <translation>rivière</translation>
    </message>
    <message>
      <source>samples</source>
      <translation>échantillons</translation>
    </message>
    <message>
      <source>settings</source>
      <translation>paramètres</translation>
    </message>
    <message>
      <source>steps</source>
      <translation>chutes</translation>
    </message>
    <message>
      <source>submerged object</source>
      <translation>objet immergé</translation>
    </message>
    <message>
      <source>swaths</source>
      <translation>bandes</translation>
    </message>
    <message>
      <source>tests for review: {0}</source>
      <translation>tests à examiner : {0}</translation>
    </message>
    <message>
      <source>tidal</source>
      <translation>à marée</translation>
    </message>
    <message>
      <source>ties</source>
      <translation>liaisons</translation>
    </message>
    <message>
      <source>tile</source>
      <translation>dalle</translation>
    </message>
    <message>
      <source>type from the data</source>
      <translation>type d'après les données</translation>
    </message>
    <message>
      <source>unclassified</source>
      <translation>non classé</translation>
    </message>
    <message>
      <source>under the size rules</source>
      <translation>en dessous des règles de taille</translation>
    </message>
    <message>
      <source>void</source>
      <translation>lacune</translation>
    </message>
    <message>
      <source>water</source>
      <translation>eau</translation>
    </message>
    <message>
      <source>water bodies</source>
      <translation>plans d'eau</translation>
    </message>
    <message>
      <source>water column</source>
      <translation>colonne d'eau</translation>
    </message>
    <message>
      <source>water surface</source>
      <translation>surface de l'eau</translation>
    </message>
    <message>
      <source>within the limit</source>
      <translation>dans la limite</translation>
    </message>
    <message>
      <source>yes</source>
      <translation>oui</translation>
    </message>
    <message>
      <source>{0} could not be handed to the engine: {1}</source>
      <translation>{0} n'a pas pu être transmis au moteur : {1}</translation>
    </message>
    <message>
      <source>{0} does not load compiled packages.</source>
      <translation>{0} ne charge pas les paquets compilés.</translation>
    </message>
    <message>
      <source>{0} does not run as Python. Name a Python 3.11 or later in the Topobathy Tools options.</source>
      <translation>{0} ne s'exécute pas comme Python. Indiquez un Python 3.11 ou plus récent dans les options de Topobathy Tools.</translation>
    </message>
    <message>
      <source>{0} file(s), {1} points</source>
      <translation>{0} fichier(s), {1} points</translation>
    </message>
    <message>
      <source>{0} has unsaved edits, and this run would replace its file. Save or discard them first.</source>
      <translation>{0} a des modifications non enregistrées, et cette exécution remplacerait son fichier. Enregistrez-les ou annulez-les d'abord.</translation>
    </message>
    <message>
      <source>{0} holds no wheel files. Choose the folder that 'pip download' filled.</source>
      <translation>{0} ne contient aucun fichier wheel. Choisissez le dossier rempli par 'pip download'.</translation>
    </message>
    <message>
      <source>{0} is missing. Run the tool again.</source>
      <translation>{0} est introuvable. Exécutez de nouveau l'outil.</translation>
    </message>
    <message>
      <source>{0} is not a raster file. Save it as a GeoTIFF first.</source>
      <translation>{0} n'est pas un fichier raster. Enregistrez-le d'abord en GeoTIFF.</translation>
    </message>
    <message>
      <source>{0} of {1}</source>
      <translation>{0} sur {1}</translation>
    </message>
    <message>
      <source>{0} of {1}, least certain first</source>
      <translation>{0} sur {1}, les moins sûrs d'abord</translation>
    </message>
    <message>
      <source>{0} of {1}; {2} open</source>
      <translation>{0} sur {1} ; {2} ouverte(s)</translation>
    </message>
    <message>
      <source>{0} points; heights in {1}</source>
      <translation>{0} points ; altitudes en {1}</translation>
    </message>
    <message>
      <source>{0}, confidence {1}</source>
      <translation>{0}, confiance {1}</translation>
    </message>
    <message>
      <source>{0}, confidence {1}, over the size rules</source>
      <translation>{0}, confiance {1}, au-dessus des règles de taille</translation>
    </message>
  </context>
</TS>